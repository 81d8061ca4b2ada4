select year, seller, buyer, coalesce(lowered.value_after, links.value) as value
from {{ ref('int_links_capped') }} as links
left join {{ ref('int_links_outlying') }} as lowered using (year, seller, buyer)
