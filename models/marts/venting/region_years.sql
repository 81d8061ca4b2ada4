select region, year, period, population, vehicles, vehicles_per_head, vehicles_around
from {{ ref('int_region_years') }}
