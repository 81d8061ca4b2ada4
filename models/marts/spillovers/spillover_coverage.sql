with rules as (
    select step, rule from {{ ref('int_ledger_rules') }}
    where source = 'spillover_sample'
),

by_step as (
    select
        firm_id,
        coalesce(step, 1000) as dropped_at,
        count(*) as firm_years,
        sum(nominal_sales) as sales,
        sum(employment) as employment
    from {{ ref('int_sample_rows') }}
    left join rules on dropped_by = rule
    group by firm_id, step
)

select
    step,
    rule,
    cast(coalesce(sum(case when dropped_at > step then firm_years end), 0) as bigint) as firm_years,
    count(distinct case when dropped_at > step then firm_id end) as firms,
    sum(case when dropped_at > step then sales end) as sales,
    sum(case when dropped_at > step then employment end) as employment
from rules
cross join by_step
group by step, rule
