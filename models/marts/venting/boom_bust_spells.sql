{{ config(tags='portable') }}

-- The years behind a firm's means. Firms enter, exit and miss filings, so two firms' means need not be comparable.
with seen as (
    select
        firm_id,
        sum(case when period = 'boom' then power(2, year - boom_start) else 0 end) as boom_years,
        sum(case when period = 'bust' then power(2, year - bust_start) else 0 end) as bust_years,
        count(case when is_covered then 1 end) as covered_years,
        count(case when used.exports > 0 and filed.exports is null then 1 end) as years_from_customs,
        count(case when used.exports > 0 and filed.exports is not null then 1 end) as years_from_accounts,
        count(distinct filed.region) as regions
    from {{ ref('venting_firm_years') }} as used
    inner join {{ ref('boom_bust_years') }} using (year, period)
    inner join {{ ref('firm_panel') }} as filed using (firm_id, year)
    cross join {{ ref('venting_settings') }}
    where left_out is null
    group by firm_id
),

-- These take the place of the accounts' regions.
located as (
    select firm_id, count(distinct case when year between boom_start and bust_end then label end) as regions
    from {{ ref('firm_variables') }}
    cross join {{ ref('venting_settings') }}
    where variable = 'region' and label is not null
    group by firm_id
),

lives as (
    select firm_id, min(year) as first_sale, max(year) as last_sale from {{ ref('firm_panel') }}
    where sales > 0
    group by firm_id
),

-- Between its first and its last sale a firm is there, whether it files or not.
present as (
    select
        firm_id,
        {% for period in ['boom', 'bust'] %}
        {{ mean_in(period, 'cast(case when year between first_sale and last_sale then 1 else 0 end as double)') }}
            as {{ period }}_presence,
        {% endfor %}
        count(*) as all_years
    from lives
    cross join {{ ref('boom_bust_years') }}
    where is_covered
    group by firm_id
)

select
    firm_id,
    boom_years,
    bust_years,
    boom_presence,
    bust_presence,
    case when covered_years = all_years then 1 else 0 end as in_every_year,
    case when coalesce(located.regions, seen.regions) > 1 then 1 else 0 end as has_moved,
    case when years_from_customs > 0 and years_from_accounts > 0 then 1 else 0 end as mixes_export_sources
from seen
inner join present using (firm_id)
left join located using (firm_id)
