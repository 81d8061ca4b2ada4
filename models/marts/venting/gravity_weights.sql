select region, destination, distance, pull / total_pull as weight
from {{ ref('int_region_pairs') }}
inner join {{ ref('int_gravity_means') }} using (region)
