with totals as (
    select
        sum(merged_rows) as merged_rows,
        sum(credit) as credit,
        sum(credited_sides) as credited_sides,
        sum(credited_gross) as credited_gross,
        sum(not_positive_sides) as not_positive_sides,
        sum(not_positive) as not_positive,
        sum(other_sides) as other_sides,
        sum(other_value) as other_value
    from {{ ref('int_report_losses') }}
    where side = 'seller'
),

one_sided as (
    select links.value from {{ ref('int_links_reported') }} as links
    inner join {{ ref('int_filers') }} as filers
        on
            links.year = filers.year
            and filers.firm = case when reporter = seller then buyer else seller end
    where links.other_value is null and filers.year_has_both_sides
),

corrections as (
    select * from {{ ref('int_links_above_sales') }}
    union all
    select * from {{ ref('int_links_outlying') }}
    union all
    select * from {{ ref('int_links_inconsistent') }}
),

removed as (
    select dropped_by as rule, sum(reports) as rows_lost, sum(value) as value_lost
    from {{ ref('int_declarations_dropped') }}
    where side = 'seller'
    group by dropped_by
    union all
    select 'summed by pair, year and reporter' as rule, merged_rows as rows_lost, 0 as value_lost from totals
    union all
    select 'sum is not positive' as rule, not_positive_sides as rows_lost, not_positive as value_lost from totals
    union all
    select 'both sides report' as rule, other_sides as rows_lost, other_value as value_lost from totals
    union all
    select dropped_by as rule, count(*) as rows_lost, sum(value) as value_lost from {{ ref('int_links') }}
    where dropped_by is not null
    group by dropped_by
),

-- These rules keep every row.
adjusted as (
    select 'tax to value' as rule, sum(tax - gross) as value_lost, count(*) as rows_touched, sum(tax) as value_touched
    from {{ ref('int_declarations') }}
    where tax != gross
    union all
    select 'credit notes' as rule, credit as value_lost, credited_sides as rows_touched, credited_gross as value_touched
    from totals
    union all
    select 'other side is missing' as rule, 0 as value_lost, count(*) as rows_touched, sum(value) as value_touched
    from one_sided
    union all
    select
        rule,
        sum(value_before - value_after) as value_lost,
        count(*) as rows_touched,
        sum(value_before) as value_touched
    from corrections
    group by rule
)

select 'firm_to_firm' as source, *, rows_lost as rows_touched, value_lost as value_touched from removed
union all
select 'firm_to_firm' as source, rule, 0 as rows_lost, value_lost, rows_touched, value_touched from adjusted
