-- Files against each other. int_file_checks, beside this file, gathers the checks and names the models that make them.
select
    checks.source,
    files.file,
    file_id,
    year,
    side,
    field,
    check_name,
    other,
    measure,
    counted,
    is_alarm,
    scale,
    detail
from {{ ref('int_file_checks') }} as checks
inner join {{ ref('stg_files') }} as files using (file_id)
