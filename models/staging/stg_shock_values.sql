-- An empty key stands for every code or place, and unlike a null it can be joined on.
select shock, year, coalesce(code, '') as code, coalesce(place, '') as place, cluster_label, value
from {{ source('raw', 'shock_values') }}
