select
    year,
    flow,
    count(*) as markets,
    count(case when status = 'matched' then 1 end) as matched_markets,
    sum(value) as value,
    sum(case when status = 'matched' then value else 0 end) / sum(value) as matched_share,
    sum(case when status = 'country not in world trade' then value else 0 end) / sum(value) as unknown_country_share,
    sum(case when status = 'product not in world trade' then value else 0 end) / sum(value) as unknown_product_share,
    count(distinct product) as products,
    count(distinct case when status = 'matched' then product end) as matched_products
from {{ ref('customs_markets') }}
group by year, flow
