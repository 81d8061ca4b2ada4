{{ config(materialized='table') }}

-- Do customs and accounts that name no currency look as if they had the same one?
with trade as (
    select firm_id, year, sum(value) as value, sum(case when flow = 'export' then value end) as exports
    from {{ ref('firm_trade') }}
    where (select count(*) > count(accounts.currency) from {{ ref('int_firm_accounts') }} as accounts)
    group by firm_id, year
),

ratios as (
    select
        trade.value / accounts.sales as to_sales,
        case when accounts.exports > 0 then trade.exports / accounts.exports end as to_exports
    from trade
    inner join {{ ref('int_firm_accounts') }} as accounts using (firm_id, year)
    where accounts.currency is null and accounts.sales > 0
)

select
    coalesce(
        -- The same exports differ twofold, or nine traders in ten seem to trade next to nothing.
        (count(to_exports) >= 10 and median(to_exports) not between 0.5 and 2)
        or avg(case when to_sales < 0.005 then 1 else 0 end) >= 0.9,
        false
    ) as units_differ
from ratios
