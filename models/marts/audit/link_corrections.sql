-- Each rule's changes are gathered in int_link_corrections, beside this file.
select year, sellers.firm_id as seller_id, buyers.firm_id as buyer_id, rule, value_before, value_after
from {{ ref('int_link_corrections') }} as links
inner join {{ ref('int_firm_numbers') }} as sellers on links.seller = sellers.firm
inner join {{ ref('int_firm_numbers') }} as buyers on links.buyer = buyers.firm
