-- The rows and value that each rule takes on the way to `firm_links`.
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

dropped as (
    select * from {{ ref('int_declarations_dropped') }}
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
)

{{ tally('firm_to_firm', 'dropped', 'sum(reports)') }}
union all
{{ step('firm_to_firm', 'tax to value', '0', 'sum(tax - gross)', ['count(*)', 'sum(tax)']) }}
from {{ ref('int_declarations') }}
where tax != gross
union all
{{ step('firm_to_firm', 'summed by pair, year and reporter', 'merged_rows', '0') }} from totals
union all
{{ step('firm_to_firm', 'credit notes', '0', 'credit', ['credited_sides', 'credited_gross']) }} from totals
union all
{{ step('firm_to_firm', 'sum is not positive', 'not_positive_sides', 'not_positive') }} from totals
union all
{{ step('firm_to_firm', 'both sides report', 'other_sides', 'other_value') }} from totals
union all
{{ step('firm_to_firm', 'other side is missing', '0', '0', ['count(*)', 'sum(value)']) }} from one_sided
union all
select
    'firm_to_firm' as source,
    rule,
    {{ taken('0', 'sum(value_before - value_after)', ['count(*)', 'sum(value_before)']) }}
from corrections
group by rule
union all
{{ tally('firm_to_firm', ref('int_links')) }}
