{{ config(materialized='table') }}

-- Yearly trade of each market, in the study's HS revision. `flow` is the market's own.
with totals as (
    select * from {{ ref('int_market_totals') }}
    where dropped_by is null
),

-- Which months a reporter's monthly files cover, one bit each. Only like periods may be compared.
periods as (
    select
        reporter,
        year,
        sum(distinct cast(power(2, month - 1) as integer)) as months
    from totals
    where month > 0
    group by reporter, year
)

select
    totals.is_baci,
    totals.flow,
    totals.reporter as country,
    conversion.to_product as product,
    totals.year,
    min(coalesce(periods.months, 4095)) as months,
    sum(totals.value * conversion.weight) as value,
    sum(case when totals.has_price then totals.priced_value * conversion.weight end)
    / sum(case when totals.has_price then totals.quantity * conversion.weight end) as unit_value
from totals
inner join {{ ref('int_hs_conversion') }} as conversion
    on totals.revision = conversion.revision and totals.product = conversion.product
left join periods on totals.reporter = periods.reporter and totals.year = periods.year and totals.month > 0
where totals.has_trade
group by totals.is_baci, totals.flow, totals.reporter, conversion.to_product, totals.year
