-- As `firm_shocks`, for each [[shock]]. The equations are in int_study_shocks, beside this file.
select
    shock,
    firm_id,
    year,
    study_direct as direct,
    study_upstream as upstream,
    study_downstream as downstream,
    study_direct_known as coverage
from {{ ref('int_study_shocks') }}
where distance = 1 and not is_long
