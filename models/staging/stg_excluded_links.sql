{{ config(materialized='table') }}

-- As stg_excluded_firms, for a seller's sales to a buyer.
with given as (
    select seller_id, buyer_id, year, reason from {{ source('raw', 'excluded_links') }}
),

starts as (
    select seller_id, buyer_id, coalesce(year, 0) as from_year from given
    union distinct
    select seller_id, buyer_id, coalesce(year + 1, 0) as from_year from given
),

spans as (
    select *, lead(from_year, 1, 10000) over (partition by seller_id, buyer_id order by from_year) - 1 as to_year
    from starts
)

select seller_id as excluded_seller, buyer_id as excluded_buyer, from_year, to_year, min(reason) as reason
from spans
inner join given using (seller_id, buyer_id)
where coalesce(year, from_year) = from_year
group by seller_id, buyer_id, from_year, to_year
union all
select distinct null as excluded_seller, null as excluded_buyer, null as from_year, null as to_year, reason from given
