select firm_id, coalesce(long_start + 1 - weight_lag, base_year) as weight_year, 0e0 as import_direct_missing,
    0e0 as import_upstream_missing, 0e0 as import_downstream_missing, 0e0 as export_direct_missing,
    0e0 as export_upstream_missing, 0e0 as export_downstream_missing, 1e0 as coverage, case when long_start <
    weight_year then 'not after its weights' end as left_out_by, left_out_by as direct_left_out_by,
    left_out_by is null as is_usable
from long_differences, study_settings
