select
    files.source,
    files.file,
    files.part,
    files.sha256,
    files.layout,
    files.form,
    files.rows_loaded,
    files.rows_rejected,
    files.rows_skipped,
    originals.part as copy_of,
    files.file_id
from {{ ref('stg_files') }} as files
left join {{ ref('stg_files') }} as originals on files.copy_of = originals.file_id
