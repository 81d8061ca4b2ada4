{{ config(materialized='table') }}

-- The industries of each system whose upstreamness is solved, numbered, with the output that their sales are shares of.
with industries as (
    select *, coalesce(stated_output, case when tells_output then row_sum end) as output
    from {{ ref('int_io_industries') }}
),

-- A world is one table that describes every country that buys in it.
worlds as (
    select industries.table_id, industries.year
    from industries
    inner join {{ ref('int_io_tables') }} as tables
        on industries.table_id = tables.table_id and industries.year = tables.year
    where industries.tells_exports
    group by industries.table_id, industries.year
    having bool_and(tables.is_chosen) and not bool_or(tables.has_outside_buyers)
),

stages as (
    select 'domestic' as measure, country, year, industry, output, has_output from industries
    union all
    -- Antràs and Chor (2018): sales are taken net of inventories, which stand for the same uses as the rest.
    select
        'world' as measure,
        country,
        year,
        industry,
        case when tells_output then row_sum - inventories else stated_output end as output,
        has_output
    from industries
    inner join worlds using (table_id, year)
    union all
    select 'pooled' as measure, '' as country, year, industry, sum(output) as output, bool_or(has_output) as has_output
    from industries
    cross join {{ ref('stg_settings') }}
    where array_contains(pooled_countries, country)
    group by year, industry
    having bool_and(tells_exports)
)

select
    cast(row_number() over (order by measure, year, country, industry) as integer) as stage,
    measure,
    country,
    year,
    industry,
    output,
    has_output and coalesce(output > 0, false) as has_output
from stages
