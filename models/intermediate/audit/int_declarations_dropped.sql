{{ config(materialized='table') }}

-- All that a sample rule takes from thousands of partners can be one excluded firm's, so that is a third side.
select
    dropped_by,
    case when grouping(seller_id) = 0 then 'seller' when grouping(buyer_id) = 0 then 'buyer' else 'excluded' end
        as side,
    coalesce(seller_id, buyer_id, excluded_firm) as firm_id,
    count(*) as reports,
    sum(gross) as value
from {{ ref('int_declarations') }}
where dropped_by is not null
group by grouping sets ((dropped_by, seller_id), (dropped_by, buyer_id), (dropped_by, excluded_firm)) -- noqa: PRS
