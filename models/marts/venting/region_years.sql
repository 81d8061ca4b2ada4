-- The weighted mean of other regions' vehicles is in int_region_years, beside this file.
select region, year, period, population, vehicles, vehicles_per_head, vehicles_around
from {{ ref('int_region_years') }}
