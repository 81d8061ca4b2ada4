-- Castillo-Martinez, appendix D.2. Consecutive years share `year` less their rank.
with falling as (
    select country, year, inflow_z, year - row_number() over (partition by country order by year) as run
    from {{ ref('int_flow_changes') }}
    cross join {{ ref('stg_settings') }}
    where inflow_z < -stop_z
),

runs as (
    select country, min(year) as start_year, max(year) as end_year, min(inflow_z) as lowest_z
    from falling
    group by country, run
),

growth as (
    select runs.country, start_year, end_year, lowest_z, min(real_gdp_pc_growth) as lowest_growth
    from runs
    cross join {{ ref('stg_settings') }}
    inner join {{ ref('int_country_years') }} as years
        on runs.country = years.country and years.year between start_year and end_year + stop_growth_years
    group by runs.country, start_year, end_year, lowest_z
),

-- A country's size is the latest that is known. One of unknown size is not taken for small.
sizes as (
    select
        country,
        max(flow_measure) as flow_measure,
        {{ latest_known('population') }} as population,
        {{ latest_known('gdp_usd') }} as gdp_usd
    from (select *, year as precedence from {{ ref('int_country_years') }}) as years
    cross join {{ ref('stg_settings') }}
    where year <= coalesce(stop_last_year, year)
    group by country
)

select
    country,
    start_year,
    end_year,
    flow_measure,
    lowest_z,
    lowest_growth,
    case
        when start_year > stop_last_year or end_year < stop_first_year then 'outside the years'
        when population < stop_min_population or gdp_usd < stop_min_gdp then 'small country'
        when lowest_z >= -stop_peak_z then 'too mild'
        when lowest_growth is null then 'growth is unknown'
        when lowest_growth >= stop_growth_below then 'no recession'
        when start_year = end_year and array_contains(stop_global_years, start_year) then 'global year'
    end as dropped_by
from growth
left join sizes using (country)
cross join {{ ref('stg_settings') }}
