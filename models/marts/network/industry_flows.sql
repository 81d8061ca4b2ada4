-- The sums are in int_flows, beside this file.
select year, seller as seller_industry, buyer as buyer_industry, links, value
from {{ ref('int_flows') }}
where breakdown = 'industry'
