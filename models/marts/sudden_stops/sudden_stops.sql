-- Castillo-Martinez, appendix D.2: the user's own list of stops, or else the reversals that pass every rule.
with years as (
    select * from {{ ref('int_country_years') }}
),

listed as (
    select country, start_year, end_year, regime as listed_regime, 'list' as dated_by
    from {{ ref('stg_macro_episodes') }}
    cross join {{ ref('stg_settings') }}
    where
        dropped_by is null and stop_use_list
        and start_year <= coalesce(stop_last_year, start_year) and end_year >= coalesce(stop_first_year, end_year)
),

episodes as (
    select * from listed
    union all
    select country, start_year, end_year, null as listed_regime, flow_measure as dated_by
    from {{ ref('flow_reversals') }}
    cross join {{ ref('stg_settings') }}
    where dropped_by is null and not (stop_use_list and exists (select 1 from {{ ref('stg_macro_episodes') }}))
),

-- Appendix D.3.5: a banking and a currency crisis in one year of the stop, or in two consecutive ones.
twins as (
    select distinct episodes.country, start_year
    from episodes
    inner join years as banks on episodes.country = banks.country and banks.year between start_year and end_year
    inner join years as money on episodes.country = money.country and money.year between start_year and end_year
    where banks.banking_crisis = 1 and money.currency_crisis = 1 and abs(banks.year - money.year) <= 1
),

-- Crises are published as lists of events, so once both kinds are loaded, a year without one had none.
crises as (
    select count(banking_crisis) > 0 and count(currency_crisis) > 0 as are_loaded from years
),

-- The same: output fell in the world, or in the region, within a year of the start.
scopes as (
    select
        episodes.country,
        start_year,
        {% for scope, growth in [('is_global', 'world_growth'), ('is_regional', 'regional_growth')] %}
        case when min({{ growth }}) < 0 then true when count({{ growth }}) = 3 then false end as {{ scope }},
        {% endfor %}
        max(case when is_advanced then 1 else 0 end) = 1 as is_advanced
    from episodes
    inner join years on episodes.country = years.country and abs(years.year - start_year) <= 1
    group by episodes.country, start_year
)

select
    episodes.country,
    episodes.start_year,
    episodes.end_year,
    nullif(coalesce(listed_regime, at_end.regime), 'undefined') as regime,
    dated_by,
    case when listed_regime is null then at_end.regime_basis when listed_regime != 'undefined' then 'list' end
        as regime_basis,
    year_before.regime as regime_before,
    at_end.ks_peg = 1 as is_ks_peg,
    coalesce(scopes.is_advanced, array_contains(advanced_economies, episodes.country)) as is_advanced,
    case when are_loaded then twins.country is not null end as is_twin,
    is_global,
    is_regional
from episodes
cross join crises
cross join {{ ref('stg_settings') }}
left join years as at_end on episodes.country = at_end.country and episodes.end_year = at_end.year
left join years as year_before on episodes.country = year_before.country and episodes.start_year = year_before.year + 1
left join twins on episodes.country = twins.country and episodes.start_year = twins.start_year
left join scopes on episodes.country = scopes.country and episodes.start_year = scopes.start_year
