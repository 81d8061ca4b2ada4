{{ config(materialized='table', schema='intermediate') }}

-- Changes in value, by what became of each pair of a firm and a product.
{% set by_pair = 'over (partition by source, flow, firm_id, product order by year)' %}

with pairs as (
    -- Customs record all trade, so a firm that is absent has really stopped.
    select
        'customs' as source, flow, left(product, 2) as sector, firm_id, product, year, sum(value) as value,
        false as resumes, false as pauses
    from {{ ref('firm_trade') }}
    group by flow, firm_id, product, year
    {% for flow in ['home', 'export'] %}
    union all
    select
        'products' as source, '{{ flow }}' as flow, industry_group as sector, firm_id, product, year,
        {{ flow }}_sales as value, arrival = 'gap' as resumes, departure = 'gap' as pauses
    from {{ ref('int_product_totals') }}
    inner join {{ ref('product_portfolios') }} using (firm_id, year)
    where dropped_by is null and {{ flow }}_sales > 0
    {% endfor %}
),

fates as (
    select
        *,
        case
            when lag(year) {{ by_pair }} = year - 1 then 'continuing' when resumes then 'gaps' else 'entry'
        end as came,
        case
            when lead(year) {{ by_pair }} = year + 1 then 'continuing' when pauses then 'gaps' else 'exit'
        end as went
    from pairs
),

-- A value adds to its own year's change, and is taken from the next year's.
changes as (
    select source, flow, sector, firm_id, year, came as margin, value as change from fates
    union all
    select source, flow, sector, firm_id, year + 1 as year, went as margin, -value as change from fates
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
