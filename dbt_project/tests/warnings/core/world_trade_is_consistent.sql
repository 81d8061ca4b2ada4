{{ config(severity='warn') }}

with totals as (
    select * from {{ ref('int_market_totals') }}
    where dropped_by is null
),

oddities as (
    select 'one file gives a flow twice with different values, which were added' as oddity, reporter, product, year
    from totals
    where reports > flows and not is_baci
    union all
    select 'trade with home exceeds the world row, so there is no shock' as oddity, reporter, product, year
    from totals
    where home_value > world_value * 1.001
    union all
    select
        'the world row has a quantity and the row for home has none, so home stays in the unit value' as oddity,
        reporter, product, year
    from totals
    where flow = 'export' and world_quantity is not null and home_value is not null and home_quantity is null
)

select
    concat(
        'For some markets and years of world trade (', count(*), ', such as ',
        min(concat(reporter, ' ', product, ' ', year)), '), ', oddity, '.'
    ) as warning
from oddities
group by oddity
