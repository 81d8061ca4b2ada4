with shipped as (
    select max(year) as year from {{ ref('stg_shipments') }}
    cross join {{ ref('stg_settings') }}
    where dropped_by is null and year <= boom_end
)

select
    boom_start,
    boom_end,
    bust_start,
    bust_end,
    coalesce(given_gravity_year, shipped.year, boom_end) as gravity_year,
    coalesce(given_exposure_year, boom_start - 1) as exposure_year,
    gravity_population,
    gravity_distance
from {{ ref('stg_settings') }}
cross join shipped
