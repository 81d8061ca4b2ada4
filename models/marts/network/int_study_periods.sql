{{ config(materialized='table', schema='intermediate') }}

-- The changes that each [[shock]] has: from each calendar year to the next, and from `long_start` to `long_end`. Its
-- table must have both ends. A value that is the shock already needs only the years after the start, and with
-- `missing = "zero"` not even those.
with held as (
    select distinct shock, year from {{ ref('stg_shock_values') }}
    where value is not null
),

study_years as (
    select distinct year from {{ ref('int_firm_degrees') }}
    union
    select distinct year from {{ ref('int_firm_accounts') }}
),

blocks as (
    select * from {{ ref('study_shock_settings') }}
),

years as (
    select shock, year from held
    union
    select shock, year from blocks
    cross join study_years
    where change = 'none' and missing = 'zero'
),

spans as (
    select shock, false as is_long, year - 1 as start_year, year from years
    union all
    select shock, true as is_long, long_start as start_year, long_end as year from blocks
    where long_start < long_end
),

periods as (
    select
        spans.*,
        coalesce(spans.start_year + 1 - blocks.weight_lag, blocks.base_year) as weight_year,
        blocks.weight_lag,
        case when spans.is_long then 1 else blocks.max_distance end as max_distance
    from spans
    inner join blocks on spans.shock = blocks.shock
    inner join years on spans.shock = years.shock and spans.year = years.year
    left join held as starts on spans.shock = starts.shock and spans.start_year = starts.year
    where blocks.change = 'none' or starts.year is not null
)

select
    cast(row_number() over (order by shock, is_long, year) as integer) as period,
    shock,
    is_long,
    start_year,
    year,
    weight_year,
    max_distance
from periods
cross join (select first_year, last_year from {{ ref('stg_settings') }}) as study
where
    year between coalesce(first_year, year) and coalesce(last_year, year)
    and weight_year is not null
    and (
        weight_lag is null
        or weight_year in (select complete.year from {{ ref('int_complete_years') }} as complete)
        or not exists (select 1 from {{ ref('int_firm_degrees') }}) -- accounts alone give no weights to lack
    )
