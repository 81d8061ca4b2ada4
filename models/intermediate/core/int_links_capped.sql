select year, seller, buyer, links.reporter, coalesce(lowered.value_after, links.value) as value
from {{ ref('int_links_reported') }} as links
left join {{ ref('int_links_above_sales') }} as lowered using (year, seller, buyer)
