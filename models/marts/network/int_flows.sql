{{ config(materialized='table', schema='intermediate') }}

-- Links by their ends' industries and by their regions, in one pass.
with pairs as (
    select
        year,
        coalesce(seller_industry, 'unknown') as seller_industry,
        coalesce(buyer_industry, 'unknown') as buyer_industry,
        coalesce(seller_region, 'unknown') as seller_region,
        coalesce(buyer_region, 'unknown') as buyer_region,
        value
    from {{ ref('labelled_links') }}
)

select
    year,
    case when grouping(seller_industry) = 0 then 'industry' else 'region' end as breakdown,
    coalesce(seller_industry, seller_region) as seller,
    coalesce(buyer_industry, buyer_region) as buyer,
    count(*) as links,
    sum(value) as value
from pairs
group by grouping sets ((year, seller_industry, buyer_industry), (year, seller_region, buyer_region)) -- noqa: PRS
