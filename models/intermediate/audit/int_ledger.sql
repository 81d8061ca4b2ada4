{{ config(materialized='table') }}

-- What was read, and what each rule took. `sample_ledger` runs the balance.
with rejected as (
    select source, sum(rows_rejected) as rows_rejected
    from {{ ref('stg_files') }}
    group by source
),

loaded as (
    select source, row_count as rows_loaded, value as value_read from {{ ref('int_source_totals') }}
    where rule = 'read'
),

-- The user's tables, named tables/NAME, share their rules.
rules as (
    select loaded.source, listed.step, listed.rule, listed.kind, listed.description
    from loaded
    inner join {{ ref('int_ledger_rules') }} as listed on listed.source = split_part(loaded.source, '/', 1)
),

-- A rule that drops or merges rows touches just what it takes.
removed as (
    select source, 'unreadable' as rule, rows_rejected as rows_lost, 0 as value_lost from rejected
    union all
    select source, rule, sum(row_count) as rows_lost, sum(value) as value_lost from {{ ref('int_source_totals') }}
    where rule not in ('read', 'kept')
    group by source, rule
    union all
    select source, rule, rows_lost, value_lost from {{ ref('int_losses_accounts') }}
    union all
    select 'regions' as source, 'merged by region and year' as rule, sum(reports - 1) as rows_lost, 0 as value_lost
    from {{ ref('int_region_rows') }}
),

losses as (
    select *, rows_lost as rows_touched, value_lost as value_touched from removed
    union all
    select * from {{ ref('int_losses_links') }}
    union all
    select * from {{ ref('int_losses_trade') }}
    union all
    select * from {{ ref('int_losses_products') }}
)

select
    source,
    rules.step,
    rule,
    rules.kind,
    rules.description,
    cast(rows_loaded + coalesce(rows_rejected, 0) as bigint) as rows_read,
    cast(value_read as double) as value_read,
    cast(coalesce(rows_lost, 0) as bigint) as rows_lost,
    cast(case when value_read is not null then coalesce(value_lost, 0) end as double) as value_lost,
    cast(coalesce(rows_touched, 0) as bigint) as rows_touched,
    cast(case when value_read is not null then coalesce(value_touched, 0) end as double) as value_touched
from rules
full outer join losses using (source, rule)
inner join loaded using (source)
left join rejected using (source)
where rows_loaded + coalesce(rows_rejected, 0) > 0
