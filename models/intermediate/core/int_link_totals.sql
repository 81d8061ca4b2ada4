{{ config(materialized='table', tags='by_year') }}

-- A link counts once for its seller and once for its buyer.
select
    coalesce(seller, buyer) as firm,
    year,
    case when seller is null then 'upstream' else 'downstream' end as direction,
    count(*) as links,
    sum(value) as value
from {{ ref('int_links_kept') }}
group by grouping sets ((year, seller), (year, buyer)) -- noqa: PRS
