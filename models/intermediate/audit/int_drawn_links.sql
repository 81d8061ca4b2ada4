{{ config(materialized='table') }}

-- What each file reports of a drawn firm, as a seller and as a buyer.
{% for column in ['seller_id', 'buyer_id'] %}
select
    file_id,
    year,
    case when is_from_buyer then 'purchase' else 'sale' end as side,
    '{{ column }}' as field,
    {{ column }} as firm_id,
    sum(coalesce(value, tax)) as amount,
    count(*) as row_count
from {{ ref('stg_firm_to_firm') }}
where
    {{ is_wanted() }} and {{ column }} in (
        select drawn.firm_id from {{ ref('int_source_ids') }} as drawn
        where drawn.source = 'firm_to_firm' and drawn.is_drawn
    )
group by file_id, year, is_from_buyer, {{ column }}
{{ 'union all' if not loop.last }}
{% endfor %}
