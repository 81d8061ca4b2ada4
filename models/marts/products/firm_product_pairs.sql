{{ config(tags='portable') }}

-- Benguria, Matsumoto and Saffie (2021), appendix G.6: what becomes of each pair of a firm and a product.
with surveyed as (
    select distinct year from {{ ref('product_portfolios') }}
),

pairs as (
    -- Customs record all trade, so a firm that is absent has really stopped.
    select
        'customs' as source, flow, firm_id, product, year, left(product, 2) as sector, sum(value) as value,
        false as resumes, false as pauses
    from {{ ref('firm_trade') }}
    group by flow, firm_id, product, year
    {% for flow in ['home', 'export'] %}
    union all
    select
        'products' as source, '{{ flow }}' as flow, firm_id, product, year, industry_group as sector,
        {{ flow }}_sales as value,
        -- A firm of which the survey cannot tell goes with those that are known to be alive.
        arrival in ('gap', 'unknown') and year - 1 in (select surveyed.year from surveyed) as resumes,
        departure in ('gap', 'unknown') and year + 1 in (select surveyed.year from surveyed) as pauses
    from {{ ref('firm_products') }}
    inner join {{ ref('product_portfolios') }} using (firm_id, year)
    where {{ flow }}_sales > 0
    {% endfor %}
)

select
    source,
    flow,
    firm_id,
    product,
    year,
    sector,
    value,
    case when lag(year) over pair = year - 1 then 'continuing' when resumes then 'gaps' else 'entry' end as arrival,
    case when lead(year) over pair = year + 1 then 'continuing' when pauses then 'gaps' else 'exit' end as departure
from pairs
window pair as (partition by source, flow, firm_id, product order by year)
