{{ config(materialized='table') }}

-- Whose shares weigh each year's shocks. Rolling weights need that year in each source that the study has at all,
-- and whole: otherwise a shock would be 0 where it is unknown.
with years as (
    select distinct year from {{ ref('int_market_changes') }}
),

held as (
    select distinct flow as source, year from {{ ref('firm_trade') }}
    union all
    select distinct 'links' as source, year from {{ ref('int_link_totals') }}
),

partial_years as (
    select year from {{ ref('source_years') }}
    where is_partial and source in ('firm_to_firm', 'customs')
),

complete_years as (
    select year from held
    where year not in (select cut.year from partial_years as cut)
    group by year
    having count(*) = (select count(distinct sources.source) from held as sources)
)

select year, coalesce(year - weight_lag, (select base_year from {{ ref('study_settings') }})) as weight_year
from years
cross join {{ ref('stg_settings') }}
where
    year between coalesce(first_year, year) and coalesce(last_year, year)
    and (weight_lag is null or year - weight_lag in (select complete_years.year from complete_years))
