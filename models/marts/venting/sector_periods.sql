with firms as (
    select sector, period, count(*) as firms, sum(domestic_sales) as domestic_sales, sum(exports) as exports
    from {{ ref('int_boom_bust_means') }}
    group by sector, period
),

-- Finer codes add up to their sector.
imports as (
    select
        left(sector, sector_digits) as sector,
        {{ period_of('year') }} as period,
        sum(value) / count(distinct year) as imports
    from {{ ref('stg_sector_imports') }}
    cross join {{ ref('stg_settings') }}
    where dropped_by is null
    group by 1, 2
)

select sector, period, firms, domestic_sales, exports, imports
from firms
left join imports using (sector, period)
