{{ config(materialized='table') }}

-- One pass over each source counts what its fields hold. A field is a column, or is given as `name=expression`.
--   side     what parts a file's rows that may differ in kind, such as its imports from its exports
--   rows     those that count, if not all
--   amounts  numbers that are seldom negative
{% set accounts = 'sales wage_bill materials capital value_added exports imports employment' %}
{% set sources = [
    {
        'source': 'firm_to_firm', 'model': ref('stg_firm_to_firm'),
        'side': "case when is_from_buyer then 'purchase' else 'sale' end",
        'fields': 'seller_id buyer_id reported_by=nullif(names_reporter,false)', 'amounts': 'value tax credit_notes',
    },
    {
        'source': 'customs', 'model': ref('stg_customs'), 'side': 'flow',
        'fields': 'firm_id product=product_code country=country_code', 'amounts': 'value quantity',
    },
    {
        'source': 'firms', 'model': ref('stg_firms'),
        'fields': 'firm_id country industry region currency', 'amounts': accounts,
    },
    {
        'source': 'amadeus', 'model': ref('int_account_rows'), 'rows': "source = 'amadeus'", 'side': 'country',
        'fields': 'firm_id industry region currency', 'amounts': accounts,
    },
    {
        'source': 'ownership', 'model': ref('stg_ownership'),
        'side': "case when coalesce(sub_dom, sub_for, shh_dom, shh_for) is null then 'stakes' else 'dummies' end",
        'fields': 'firm_id owner_id firm_country owner_country', 'amounts': 'stake',
    },
    {'source': 'firm_variables', 'model': ref('stg_firm_variables'), 'side': 'variable', 'fields': 'firm_id'},
    {
        'source': 'products', 'model': ref('stg_products'), 'fields': 'firm_id product',
        'amounts': 'home_sales=given_home_sales sales=given_sales export_sales=given_export_sales',
    },
    {'source': 'sampling_weights', 'model': ref('stg_sampling_weights'), 'fields': 'firm_id', 'amounts': 'weight'},
    {'source': 'shipments', 'model': ref('stg_shipments'), 'fields': 'firm_id origin destination', 'amounts': 'value'},
    {
        'source': 'comtrade', 'model': ref('stg_comtrade'), 'rows': 'is_total and coalesce(length(product), 6) = 6',
        'side': 'flow', 'fields': 'reporter partner product', 'amounts': 'value quantity',
    },
    {'source': 'sector_imports', 'model': ref('stg_sector_imports'), 'fields': 'sector', 'amounts': 'value'},
    {
        'source': 'regions', 'model': ref('stg_regions'),
        'fields': 'region latitude longitude', 'amounts': 'population vehicles',
    },
    {'source': 'wiod', 'model': ref('stg_wiod'), 'amounts': 'value'},
] %}

{% for entry in sources %}
{% set amounts = entry.get('amounts', '').split() %}
{% set fields = amounts + entry.get('fields', '').split() %}
select
    '{{ entry.source }}' as source,
    file_id,
    year,
    side,
    field,
    row_count,
    {% for count in ['filled', 'positive', 'negative'] %}
    case
        {% for field in (fields if count == 'filled' else amounts) %}
        when place = {{ loop.index }} then {{ count }}_{{ loop.index }}
        {% endfor %}
        when place = 0 then 0 -- a source may have no amounts
    end as {{ count }},
    {% endfor %}
    place <= {{ amounts | length }} as is_amount
from (
    select
        file_id,
        year,
        coalesce({{ entry.get('side', "''") }}, '') as side,
        {% for field in fields %}
        {% set column = field.split('=')[-1] %}
        count({{ column }}) as filled_{{ loop.index }},
        {% if field in amounts %}
        count(case when {{ column }} > 0 then 1 end) as positive_{{ loop.index }},
        count(case when {{ column }} < 0 then 1 end) as negative_{{ loop.index }},
        {% endif %}
        {% endfor %}
        count(*) as row_count
    from {{ entry.model }}
    where {{ is_wanted() }} and {{ entry.get('rows', 'true') }}
    group by 1, 2, 3
) as counts
cross join (
    values
    {% for field in fields %}
    ({{ loop.index }}, '{{ field.split('=')[0] }}'){{ ',' if not loop.last }}
    {% endfor %}
) as fields (place, field)
{{ 'union all' if not loop.last }}
{% endfor %}
