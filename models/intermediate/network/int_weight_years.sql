{{ config(materialized='table') }}

-- Whose shares weigh each year's shocks.
with years as (
    select distinct year from {{ ref('int_market_changes') }}
)

select year, coalesce(year - weight_lag, (select base_year from {{ ref('study_settings') }})) as weight_year
from years
cross join {{ ref('stg_settings') }}
where
    year between coalesce(first_year, year) and coalesce(last_year, year)
    and (weight_lag is null or year - weight_lag in (select held.year from {{ ref('int_complete_years') }} as held))
