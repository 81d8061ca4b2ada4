{{ config(materialized='table') }}

-- The drawn ids that each file has in a year.
select 'firm_to_firm' as source, file_id, year, side, field, firm_id from {{ ref('int_drawn_links') }}
{% for source, model, side, column in [
    ('customs', ref('stg_customs'), 'flow', 'firm_id'),
    ('firms', ref('stg_firms'), "''", 'firm_id'),
    ('amadeus', ref('stg_amadeus'), 'country', 'firm_id'),
    ('amadeus_industries', ref('stg_amadeus_industries'), "''", 'firm_id'),
    ('ownership', ref('stg_ownership'), "''", 'firm_id'),
    ('ownership', ref('stg_ownership'), "''", 'owner_id'),
    ('firm_variables', ref('stg_firm_variables'), "''", 'firm_id'),
    ('products', ref('stg_products'), "''", 'firm_id'),
    ('sampling_weights', ref('stg_sampling_weights'), "''", 'firm_id'),
    ('shipments', ref('stg_shipments'), "''", 'firm_id'),
    ('tables', ref('stg_tables'), "''", 'firm_id'),
] %}
union all
select distinct
    '{{ source }}' as source,
    file_id,
    {{ 'cast(null as integer) as year' if source == 'amadeus_industries' else 'year' }},
    coalesce({{ side }}, '') as side,
    '{{ column }}' as field,
    {{ column }} as firm_id
from {{ model }}
where
    {{ is_wanted() }} and {{ column }} in (
        select drawn.firm_id from {{ ref('int_source_ids') }} as drawn
        where drawn.source = '{{ source }}' and drawn.is_drawn
    )
{% endfor %}
