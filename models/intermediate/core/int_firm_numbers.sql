{{ config(materialized='table') }}

-- The large tables of links hold these numbers, which join faster than text and take a fifth of its room. They change
-- with the study's files, so no mart shows them.
with ids as (
    {% for column in ['seller_id', 'buyer_id', 'reporter_id', 'partner_id'] %}
    select distinct {{ column }} as firm_id from {{ source('raw', 'firm_to_firm') }}
    where {{ column }} is not null
    {{ 'union all' if not loop.last }}
    {% endfor %}
)

select firm_id, cast(row_number() over (order by firm_id) as integer) as firm
from ids
group by firm_id
