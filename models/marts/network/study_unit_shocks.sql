-- The changes are in int_study_unit_shocks, and their years in int_study_periods, both beside this file.
select
    shock,
    is_long,
    year,
    nullif(code, '') as code,
    nullif(place, '') as place,
    value,
    weight_year,
    cluster_label
from {{ ref('int_study_unit_shocks') }}
inner join {{ ref('int_study_periods') }} using (period)
