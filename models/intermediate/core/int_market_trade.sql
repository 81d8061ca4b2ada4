{{ config(materialized='table') }}

-- Yearly trade of each market, in the study's HS revision. `flow` is the market's own.
with totals as (
    select * from {{ ref('int_market_totals') }}
    where dropped_by is null
),

-- Which months a reporter's monthly files cover, one bit each. Only like periods may be compared.
periods as (
    select reporter, year, bit_or(cast(power(2, month - 1) as integer)) as months
    from totals
    where month > 0
    group by reporter, year
),

-- Where a flow has five markets in the mean month, a month without any was not loaded.
flows as (
    select reporter, year, flow, bit_or(cast(power(2, month - 1) as integer)) as months
    from totals
    where month > 0
    group by reporter, year, flow
    having count(*) >= 5 * count(distinct month)
)

select
    totals.is_baci,
    totals.flow,
    totals.reporter as country,
    conversion.to_product as product,
    totals.year,
    bit_and(coalesce(periods.months, 4095) & coalesce(flows.months, 4095) & coalesce(downloads.months, 4095)) as months,
    sum(totals.value * conversion.weight) as value,
    sum(case when totals.has_price then totals.priced_value * conversion.weight end)
    / sum(case when totals.has_price then totals.quantity * conversion.weight end) as unit_value
from totals
inner join {{ ref('int_hs_conversion') }} as conversion
    on totals.revision = conversion.revision and totals.product = conversion.product
left join periods on totals.reporter = periods.reporter and totals.year = periods.year and totals.month > 0
left join flows
    on totals.reporter = flows.reporter and totals.year = flows.year and totals.flow = flows.flow and totals.month > 0
left join {{ ref('int_downloaded_months') }} as downloads
    on
        totals.reporter = downloads.reporter and totals.year = downloads.year and totals.flow = downloads.flow
        and totals.product = downloads.product and totals.month > 0
where totals.has_trade
group by totals.is_baci, totals.flow, totals.reporter, conversion.to_product, totals.year
