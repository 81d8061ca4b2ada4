{{ config(materialized='table') }}

-- Huneeus (2020), appendix F.4: in a stable relationship, a year far above the others takes the highest of those.
-- Among n years no z-score exceeds (n - 1) / sqrt(n), so at 2.58 only pairs with nine years or more can change.
with years as (
    select year, row_number() over (order by year) as place, count(*) over () as places
    from {{ ref('int_filers') }}
    group by year
),

-- A pair that is long enough lacks few years, so it is there in one of the first few and in one of the last few.
outer_years as (
    select year, place <= spare as is_early, place > places - spare as is_late
    from years
    cross join (
        select count(*) as spare from years as spans
        cross join {{ ref('stg_settings') }}
        where time_consistency and spans.place >= stable_years and (spans.place - 1) / sqrt(spans.place) > time_z
    ) as lengths
),

stable as (
    select year, seller, buyer, value
    from {{ ref('int_links_without_outliers') }}
    inner join (
        select seller, buyer from {{ ref('int_links_reported') }}
        inner join outer_years using (year)
        where is_early
        intersect
        select seller, buyer from {{ ref('int_links_reported') }}
        inner join outer_years using (year)
        where is_late
    ) as lasting_pairs using (seller, buyer)
),

-- Below this spread the values are equal but for rounding.
ceilings as (
    select seller, buyer, avg(ln(value)) + time_z * stddev_samp(ln(value)) as log_ceiling
    from stable
    cross join {{ ref('stg_settings') }}
    group by seller, buyer, time_z, stable_years
    having
        count(*) >= stable_years
        and stddev_samp(ln(value)) > 1e-9
        and max(ln(value)) > avg(ln(value)) + time_z * stddev_samp(ln(value))
),

tagged as (
    select
        stable.*,
        ln(value) > log_ceiling as is_spike,
        max(case when ln(value) <= log_ceiling then value end) over (partition by seller, buyer) as highest_other
    from stable
    inner join ceilings using (seller, buyer)
)

select year, seller, buyer, 'inconsistent over time' as rule, value as value_before, highest_other as value_after
from tagged
where is_spike
