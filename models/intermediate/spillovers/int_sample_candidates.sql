{{ config(materialized='table') }}

-- Merlevede and Theodorakopoulos (2021), section 4: the rules before outliers. The firms are Amadeus's, if any.
with accounts as (
    select
        real_values.*,
        filed.basis,
        filed.sales * real_values.current_rate as nominal_sales,
        filed.sales as own_sales,
        {{ rate_between('filed.currency', "'EUR'", 'conversions') }} as to_euros,
        -- Flows of other than twelve months, set against stocks of capital and staff, would pass for productivity.
        coalesce(filed.months, 12) = 12 and least(filed.sales, filed.capital, filed.materials, filed.employment) > 0
        and filed.sales + filed.capital + filed.materials + filed.employment is not null as is_complete
    from {{ ref('int_common_accounts') }} as real_values
    inner join {{ ref('int_firm_accounts') }} as filed
        on real_values.firm_id = filed.firm_id and real_values.year = filed.year
    left join {{ ref('int_conversions') }} as conversions
        on {{ converts('conversions', 'filed.currency', "'EUR'", 'filed.year') }}
    where
        real_values.source = (select min(sources.source) from {{ ref('int_firm_accounts') }} as sources)
        and exists (select 1 from {{ ref('int_io_tables') }})
),

inactive as (
    select firm_id, year, max_by(is_inactive, file_id * 2 + cast(is_inactive as integer)) as is_inactive
    from {{ ref('stg_amadeus') }}
    where dropped_by is null and is_inactive is not null
    group by firm_id, year
),

currencies as (
    select country, currency, count(*) as uses from accounts
    where currency is not null
    group by country, currency
    qualify row_number() over (partition by country order by uses desc, currency asc) = 1
),

-- The threshold of size is in euros. Only one that is set for a single currency, without rates, is in that currency.
units as (
    select count(to_euros) = 0 and count(distinct currency) = 1 and max(small_sales) != 1e7 as is_own_threshold
    from accounts
    cross join {{ ref('stg_settings') }}
),

checked as (
    select
        accounts.*,
        owners.sub_dom,
        owners.sub_for,
        owners.shh_dom,
        owners.shh_for,
        case
            when is_sampled is null or accounts.country is null then 'no country or sector'
            when not is_sampled then 'other sector'
            when is_inactive then 'inactive'
            when basis = 'consolidated' then 'consolidated'
            when accounts.currency != currencies.currency then 'other currency'
            when not is_complete then 'incomplete'
            when
                (owners.sub_dom is null or owners.sub_for is null or owners.shh_dom is null or owners.shh_for is null)
                and exists (select 1 from {{ ref('int_ownership_rows') }})
                then 'ownership is unknown'
            when sales + capital + materials is null then 'no deflator'
        end as fault
    from accounts
    left join {{ ref('int_sampled_sectors') }} using (sector)
    left join inactive using (firm_id, year)
    left join {{ ref('firm_ownership') }} as owners using (firm_id, year)
    left join currencies on accounts.country = currencies.country
)

select
    firm_id,
    year,
    country,
    sector,
    currency,
    is_deflated,
    nominal_sales,
    sales,
    capital,
    employment,
    materials,
    material_share,
    sub_dom,
    sub_for,
    shh_dom,
    shh_for,
    avg(employment) over firm < small_employment
    and avg(own_sales * case when is_own_threshold then 1 else to_euros end) over firm <= small_sales as is_small,
    coalesce(fault, case when avg(employment) over firm <= mean_employment_above then 'few employees' end) as dropped_by
from checked
cross join units
cross join {{ ref('stg_settings') }}
window firm as (partition by fault, firm_id)
