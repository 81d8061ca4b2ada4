{{ config(materialized='table', schema='intermediate') }}

-- Whose rows and value each rule of the ledger took. A release counts these firms.
with links as (
    select seller_id, buyer_id, 'tax to value' as rule, tax - gross as value from {{ ref('int_declarations') }}
    where tax != gross
    union all
    select seller_id, buyer_id, rule, value_before - coalesce(value_after, 0) as value
    from {{ ref('link_corrections') }}
    where rule != 'both sides report'
),

ends as (
    select
        rule,
        case when grouping(seller_id) = 0 then 'seller' else 'buyer' end as side,
        coalesce(seller_id, buyer_id) as firm_id,
        sum(value) as value
    from links
    group by grouping sets ((rule, seller_id), (rule, buyer_id)) -- noqa: PRS
),

of_links as (
    select rule, side, firm_id, value from ends
    union all
    select dropped_by as rule, side, firm_id, value
    from {{ ref('int_declarations_dropped') }}
    union all
    {% for rule, rows, value in [
        ('summed by pair, year and reporter', 'merged_rows', '0'),
        ('credit notes', 'credited_sides', 'credit'),
        ('sum is not positive', 'not_positive_sides', 'not_positive'),
        ('both sides report', 'other_sides', 'other_value'),
    ] %}
    select '{{ rule }}' as rule, side, firm_id, {{ value }} as value
    from {{ ref('int_report_losses') }}
    inner join {{ ref('int_firm_numbers') }} using (firm)
    where {{ rows }} > 0
    union all
    {% endfor %}
    select
        'kept' as rule,
        case when direction = 'downstream' then 'seller' else 'buyer' end as side,
        firm_id,
        value
    from {{ ref('int_link_totals') }}
    inner join {{ ref('int_firm_numbers') }} using (firm)
),

of_other_sources as (
    select source, rule, firm_id, value from {{ ref('int_source_totals') }}
    union all
    select 'customs' as source, coalesce(dropped_by, 'kept') as rule, firm_id, value
    from {{ ref('int_customs_totals') }}
    union all
    select 'customs' as source, 'summed by firm, market and year' as rule, firm_id, 0 as value
    from {{ ref('int_customs_totals') }}
    where dropped_by is null and items > 1
    union all
    select source, coalesce(dropped_by, 'kept') as rule, firm_id, sales as value from {{ ref('int_account_rows') }}
    union all
    select source, 'merged by firm and year' as rule, firm_id, reported_sales - sales as value
    from {{ ref('int_firm_accounts') }}
    where reports > 1
    union all
    select 'products' as source, coalesce(dropped_by, 'kept') as rule, firm_id, reported as value
    from {{ ref('int_product_totals') }}
    union all
    select 'products' as source, 'summed by firm, product and year' as rule, firm_id, 0 as value
    from {{ ref('int_product_totals') }}
    where dropped_by is null and items > 1
    union all
    select
        'products' as source, 'negative in one market' as rule, firm_id, reported - home_sales - export_sales as value
    from {{ ref('int_product_totals') }}
    where dropped_by is null and has_negative
),

amounts as (
    select 'firm_to_firm' as source, rule, side, firm_id, value from of_links
    union all
    select source, rule, 'firm' as side, firm_id, value from of_other_sources
)

select source, rule, side, firm_id, coalesce(sum(value), 0) as value
from amounts
where firm_id is not null
group by source, rule, side, firm_id
