select buyer_id as firm_id, year, 'upstream' as direction, seller_id as partner_id, value
from {{ ref('firm_links') }}
union all
select seller_id as firm_id, year, 'downstream' as direction, buyer_id as partner_id, value
from {{ ref('firm_links') }}
