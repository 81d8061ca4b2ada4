select
    boom_start,
    boom_end,
    bust_start,
    bust_end,
    gravity_year,
    exposure_year,
    gravity_population,
    gravity_distance
from {{ ref('int_venting_settings') }}
