-- The months for which a market was downloaded, one bit each. A product can be in files of its own that end sooner than
-- the others. A file is taken to cover its first month to its last, and files that share a market to be one download,
-- so that a product without trade in some month's file has no gap.
with held as (
    select file_id, year, reporter, flow, product, min(month) as first_month, max(month) as last_month
    from {{ ref('int_world_trade_reports') }}
    where month > 0 and dropped_by is null
    group by file_id, year, reporter, flow, product
),

of_files as (
    select
        *,
        cast(power(2, max(last_month) over same) - power(2, min(first_month) over same - 1) as integer) as file_months
    from held
    window same as (partition by file_id, year)
),

of_markets as (
    select *, bit_or(file_months) over (partition by year, reporter, flow, product) as market_months from of_files
),

of_downloads as (
    select *, bit_or(market_months) over (partition by file_id, year) as download_months from of_markets
)

select year, reporter, flow, product, bit_or(download_months) as months
from of_downloads
group by year, reporter, flow, product
