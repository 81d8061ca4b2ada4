{{ config(materialized='table') }}

-- Rows of one firm, product and year, such as those of its plants, are added up. A negative sum is no sale.
with sums as (
    select
        firm_id,
        year,
        product,
        dropped_by as fault,
        count(*) as items,
        sum(home_sales + export_sales) as reported,
        sum(home_sales) as at_home,
        sum(export_sales) as abroad,
        1e-12 * sum(abs(home_sales) + abs(export_sales)) as rounding
    from {{ ref('stg_products') }}
    group by firm_id, year, product, dropped_by
)

select
    firm_id,
    year,
    product,
    items,
    reported,
    least(at_home, abroad) < -rounding as has_negative,
    case when at_home > rounding then at_home else 0 end as home_sales,
    case when abroad > rounding then abroad else 0 end as export_sales,
    case when abroad > rounding then 'export' else 'home' end as status,
    coalesce(fault, case when greatest(at_home, abroad) <= rounding then 'nothing sold' end) as dropped_by
from sums
