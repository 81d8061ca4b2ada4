{{ config(materialized='table', schema='intermediate') }}

with years as (
    select year, sum(ties) as links from {{ ref('int_link_totals') }}
    group by year
),

last_years as (
    select max(year) as year from years
    union all
    select max(year) as year from {{ ref('int_weight_years') }}
    union all
    select max(year) as year from {{ ref('int_register') }}
)

select
    max_distance,
    customs_rate,
    coalesce(facts_year, (select max_by(years.year, years.links * 10000 + years.year) from years)) as facts_year,
    coalesce(long_start, study.base_year) as long_start,
    coalesce(long_end, (select min(last_years.year) from last_years)) as long_end
from {{ source('raw', 'settings') }}
cross join {{ ref('study_settings') }} as study
