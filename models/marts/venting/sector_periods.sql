with firms as (
    select sector, period, count(*) as firms, sum(domestic_sales) as domestic_sales, sum(exports) as exports
    from {{ ref('int_boom_bust_means') }}
    group by sector, period
),

-- Finer codes add up to their sector. Imports are set against the firms' sales, so they are of the same years.
imports as (
    select
        left(sector, sector_digits) as sector,
        period,
        sum(value) / count(distinct year) as imports
    from {{ ref('stg_sector_imports') }}
    inner join {{ ref('boom_bust_years') }} using (year)
    cross join {{ ref('stg_settings') }}
    where dropped_by is null and is_covered
    group by 1, 2
)

select sector, period, firms, domestic_sales, exports, imports
from firms
left join imports using (sector, period)
