{{ config(materialized='table') }}

select
    dropped_by,
    case when grouping(seller_id) = 0 then 'seller' else 'buyer' end as side,
    coalesce(seller_id, buyer_id) as firm_id,
    count(*) as reports,
    sum(gross) as value
from {{ ref('int_declarations') }}
where dropped_by is not null
group by grouping sets ((dropped_by, seller_id), (dropped_by, buyer_id)) -- noqa: PRS
