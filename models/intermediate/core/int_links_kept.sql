select year, seller, buyer, value
from {{ ref('int_links') }}
where dropped_by is null
