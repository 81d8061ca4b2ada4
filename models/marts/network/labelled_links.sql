select
    links.year,
    sellers.firm_id as seller_id,
    buyers.firm_id as buyer_id,
    links.value,
    selling.industry as seller_industry,
    buying.industry as buyer_industry,
    selling.region as seller_region,
    buying.region as buyer_region,
    buying.sales as buyer_sales
from {{ ref('int_links_kept') }} as links
inner join {{ ref('int_firm_numbers') }} as sellers on links.seller = sellers.firm
inner join {{ ref('int_firm_numbers') }} as buyers on links.buyer = buyers.firm
left join {{ ref('int_numbered_accounts') }} as selling on links.seller = selling.firm and links.year = selling.year
left join {{ ref('int_numbered_accounts') }} as buying on links.buyer = buying.firm and links.year = buying.year
