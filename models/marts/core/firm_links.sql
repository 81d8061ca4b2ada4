-- The cleaning rules, and where each is applied, are in int_links, beside this file.
select year, sellers.firm_id as seller_id, buyers.firm_id as buyer_id, value
from {{ ref('int_links') }} as links
inner join {{ ref('int_firm_numbers') }} as sellers on links.seller = sellers.firm
inner join {{ ref('int_firm_numbers') }} as buyers on links.buyer = buyers.firm
where dropped_by is null
