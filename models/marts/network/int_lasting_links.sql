{{ config(materialized='table', schema='intermediate', tags='by_year') }}

-- A link lasts if the same seller sells to the same buyer a year later. It counts once for each of them.
select
    coalesce(seller, buyer) as firm,
    year,
    case when seller is null then 'upstream' else 'downstream' end as direction,
    count(*) as links,
    sum(value) as value,
    sum(next_value) as next_value
from {{ ref('int_links_kept') }}
inner join (select year - 1 as year, seller, buyer, value as next_value from {{ ref('int_links_kept') }}) as later
    using (year, seller, buyer)
group by grouping sets ((year, seller), (year, buyer)) -- noqa: PRS
