with years as (
    select year, sum(links) as links, bool_and(is_whole_year) as is_whole_year
    from {{ ref('int_link_totals') }}
    inner join {{ ref('int_filing_years') }} using (year)
    group by year
),

last_years as (
    select max(year) as year from years
    where is_whole_year
    union all
    select max(year) as year from {{ ref('int_weight_years') }}
    union all
    select max(year) as year from {{ ref('int_register') }}
)

select
    max_distance,
    customs_rate,
    -- The whole year with most links, and of two such the later.
    coalesce(
        given_facts_year,
        (
            select max_by(years.year, case when years.is_whole_year then years.links else 0 end * 10000 + years.year)
            from years
        )
    ) as facts_year,
    coalesce(given_long_start, (select base_year from {{ ref('study_settings') }})) as long_start,
    coalesce(given_long_end, (select min(last_years.year) from last_years)) as long_end
from {{ ref('stg_settings') }}
