-- The sums are in int_flows, beside this file.
select year, seller as seller_region, buyer as buyer_region, links, value
from {{ ref('int_flows') }}
where breakdown = 'region'
