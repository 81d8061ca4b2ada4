select year, sellers.firm_id as seller_id, buyers.firm_id as buyer_id, rule, value_before, value_after
from {{ ref('int_link_corrections') }} as links
{{ with_ids('seller', 'buyer') }}
