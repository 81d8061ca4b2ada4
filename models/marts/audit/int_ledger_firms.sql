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

taken as (
    select 'firm_to_firm' as source, rule, side, firm_id, value from ends
    union all
    select 'firm_to_firm' as source, dropped_by as rule, side, firm_id, value
    from {{ ref('int_declarations_dropped') }}
    union all
    {% for rule, rows, value in [
        ('summed by pair, year and reporter', 'merged_rows', '0'),
        ('credit notes', 'credited_sides', 'credit'),
        ('sum is not positive', 'not_positive_sides', 'not_positive'),
        ('both sides report', 'other_sides', 'other_value'),
    ] %}
    select 'firm_to_firm' as source, '{{ rule }}' as rule, side, firm_id, {{ value }} as value
    from {{ ref('int_report_losses') }}
    inner join {{ ref('int_firm_numbers') }} using (firm)
    where {{ rows }} > 0
    union all
    {% endfor %}
    select
        'firm_to_firm' as source,
        'kept' as rule,
        case when direction = 'downstream' then 'seller' else 'buyer' end as side,
        firm_id,
        value
    from {{ ref('int_link_totals') }}
    inner join {{ ref('int_firm_numbers') }} using (firm)
    union all
    {% for source_name, rule, relation, value, condition in [
        ("'customs'", "coalesce(dropped_by, 'kept')", ref('int_customs_totals'), 'value', 'true'),
        ("'customs'", "'summed by firm, market and year'", ref('int_customs_totals'), '0',
            'dropped_by is null and items > 1'),
        ('source', "coalesce(dropped_by, 'kept')", ref('int_account_rows'), 'sales', 'true'),
        ('source', "'merged by firm and year'", ref('int_firm_accounts'), 'reported_sales - sales', 'reports > 1'),
        ("'products'", "coalesce(dropped_by, 'kept')", ref('int_product_totals'), 'reported', 'true'),
        ("'products'", "'summed by firm, product and year'", ref('int_product_totals'), '0',
            'dropped_by is null and items > 1'),
        ("'products'", "'negative in one market'", ref('int_product_totals'), 'reported - home_sales - export_sales',
            'dropped_by is null and has_negative'),
        ("'spillover_sample'", "coalesce(dropped_by, 'kept')", ref('int_sample_rows'), 'nominal_sales', 'true'),
        ("'amadeus_industries'", "coalesce(dropped_by, 'kept')", ref('int_amadeus_industries'), '0', 'true'),
        ("'ownership'", "coalesce(dropped_by, 'kept')", ref('int_ownership_rows'), '0', 'true'),
        ("'sampling_weights'", "coalesce(dropped_by, 'kept')", ref('stg_sampling_weights'), '0', 'true'),
    ] %}
    select {{ source_name }} as source, {{ rule }} as rule, 'firm' as side, firm_id, {{ value }} as value -- noqa: AL09
    from {{ relation }}
    where {{ condition }}
    {{ 'union all' if not loop.last }}
    {% endfor %}
)

select source, rule, side, firm_id, coalesce(sum(value), 0) as value
from taken
where firm_id is not null
group by source, rule, side, firm_id
