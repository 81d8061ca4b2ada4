{{ config(materialized='table') }}

-- Rolling weights need their year in each source that the study has at all, and whole: otherwise a shock would be 0
-- where it is unknown.
with held as (
    select distinct flow as source, year from {{ ref('firm_trade') }}
    union all
    select distinct 'links' as source, year from {{ ref('int_link_totals') }}
),

partial_years as (
    select year from {{ ref('source_years') }}
    where is_partial and source in ('firm_to_firm', 'customs')
)

select year from held
where year not in (select cut.year from partial_years as cut)
group by year
having count(*) = (select count(distinct sources.source) from held as sources)
