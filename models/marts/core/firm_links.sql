select year, sellers.firm_id as seller_id, buyers.firm_id as buyer_id, value
from {{ ref('int_links_kept') }} as links
{{ with_ids('seller', 'buyer') }}
