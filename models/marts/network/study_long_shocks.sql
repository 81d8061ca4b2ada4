-- As `study_shocks`, for one change between the end years. The equations are in int_study_shocks, beside this file.
select
    shock,
    firm_id,
    start_year as long_start,
    year as long_end,
    study_direct as direct,
    study_upstream as upstream,
    study_downstream as downstream,
    study_direct_known as coverage
from {{ ref('int_study_shocks') }}
where is_long
