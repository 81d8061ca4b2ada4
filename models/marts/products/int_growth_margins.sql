{{ config(materialized='table', schema='intermediate') }}

-- Changes in value, by what became of each pair of a firm and a product.
with pairs as (
    select * from {{ ref('firm_product_pairs') }}
),

-- A value adds to its own year's change, and is taken from the next year's.
changes as (
    select source, flow, sector, firm_id, year, arrival as margin, value as change from pairs
    union all
    select source, flow, sector, firm_id, year + 1 as year, departure as margin, -value as change from pairs
)

select
    source,
    flow,
    coalesce(sector, 'total') as sector,
    year,
    {% for margin in ['continuing', 'entry', 'exit', 'gaps'] %}
    sum(case when margin = '{{ margin }}' then change else 0 end) as {{ margin }},
    {% endfor %}
    count(distinct firm_id) as firms,
    sum(greatest(-change, 0)) as value_before,
    sum(greatest(change, 0)) as value
from changes
group by rollup(source, flow, year, sector)
having year is not null
