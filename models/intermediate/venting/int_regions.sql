{{ config(materialized='table') }}

-- A region's place, its means in the boom and the bust, and its exposure to the causes of the slump (appendix H.2).
{% set construction = ['wages', 'jobs', 'turnover'] %}

with years as (
    select
        figures.*,
        coalesce(year, 0) as precedence,
        coalesce(year, gravity_year) = gravity_year as is_gravity_year,
        coalesce(year, exposure_year) = exposure_year as is_exposure_year
    from {{ ref('int_region_rows') }} as figures
    cross join (select gravity_year, exposure_year from {{ ref('venting_settings') }}) as reference_years
),

covered as (
    select count(distinct year) as years from years
    where period is not null and vehicles_per_head > 0
),

regions as (
    select
        region,
        coalesce({{ latest_known('province') }}, region) as province,
        {{ latest_known('latitude') }} as latitude,
        {{ latest_known('longitude') }} as longitude,
        {{ latest_known('case when is_gravity_year then population end') }} as population,
        count(case when period is not null and vehicles_per_head > 0 then 1 end) as years_with_vehicles,
        {{ mean_in('boom', 'vehicles_per_head') }} as boom_vehicles,
        {{ mean_in('bust', 'vehicles_per_head') }} as bust_vehicles,
        min_by(buildable_ratio, case when buildable_ratio is not null then precedence end) as buildable_ratio,
        {{ latest_known('case when is_exposure_year then tourists end') }} as early_tourists,
        {{ latest_known('case when is_exposure_year then population end') }} as early_population,
        {% for x in construction %}
        {{ latest_known('case when is_exposure_year then construction_' ~ x ~ ' / nullif(' ~ x ~ ', 0) end') }}
            as construction_{{ x }}_share,
        {% endfor %}
        {{ mean_in('boom', 'auto_jobs') }} as auto_jobs,
        {{ mean_in('boom', 'auto_jobs') }} / nullif({{ mean_in('boom', 'manufacturing_jobs') }}, 0) as auto_share,
        {{ mean_in('bust', 'temp_share') }} - {{ mean_in('boom', 'temp_share') }} as region_temp_share_change,
        {{ mean_in('boom', 'financial_cost') }} as region_financial_cost_boom,
        {{ boom_to_bust('manufacturing_jobs / nullif(population, 0)') }} as manufacturing_jobs_growth,
        {{ boom_to_bust('bank_offices / nullif(population, 0)') }} as bank_offices_growth,
        {{ boom_to_bust('land_price') }} as land_price_growth
    from years
    group by region
),

checked as (
    select
        regions.*,
        -- A region that came and went would move its neighbours' means with no change in demand.
        coalesce(years_with_vehicles = covered.years and boom_vehicles > 0 and bust_vehicles > 0, false)
            as has_vehicles,
        coalesce(abs(latitude) <= 90 and abs(longitude) <= 360, false) as has_place
    from regions
    cross join covered
)

select
    checked.*,
    has_vehicles and has_place and coalesce(population > 0, false) as is_destination,
    cos(radians(latitude)) * cos(radians(longitude)) as x,
    cos(radians(latitude)) * sin(radians(longitude)) as y,
    sin(radians(latitude)) as z,
    {{ log_of('population') }} as log_population,
    case
        when auto_share > auto_share_above then 1
        when auto_share is not null or auto_jobs = 0 then 0
    end as high_auto_share
from checked
cross join {{ ref('stg_settings') }}
