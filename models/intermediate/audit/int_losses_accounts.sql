-- A firm's value is its sales.
select source, dropped_by as rule, count(*) as rows_lost, sum(sales) as value_lost
from {{ ref('int_account_rows') }}
where dropped_by is not null
group by source, dropped_by
union all
select
    source,
    'merged by firm and year' as rule,
    sum(reports - 1) as rows_lost,
    sum(reported_sales - coalesce(sales, 0)) as value_lost
from {{ ref('int_firm_accounts') }}
group by source
union all
select source, dropped_by as rule, count(*) as rows_lost, null as value_lost
from {{ ref('int_price_rows') }}
where source = 'deflators' and dropped_by is not null
group by source, dropped_by
