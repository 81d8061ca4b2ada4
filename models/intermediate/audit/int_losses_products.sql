with totals as (
    select * from {{ ref('int_product_totals') }}
),

removed as (
    select dropped_by as rule, sum(items) as rows_lost, sum(reported) as value_lost from totals
    where dropped_by is not null
    group by dropped_by
    union all
    select 'summed by firm, product and year' as rule, sum(items - 1) as rows_lost, 0 as value_lost from totals
    where dropped_by is null
)

select 'products' as source, *, rows_lost as rows_touched, value_lost as value_touched from removed
union all
select
    'products' as source,
    'negative in one market' as rule,
    0 as rows_lost,
    sum(reported - home_sales - export_sales) as value_lost,
    count(*) as rows_touched,
    sum(reported) as value_touched
from totals
where dropped_by is null and has_negative
