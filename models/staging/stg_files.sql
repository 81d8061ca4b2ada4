select file_id, source, file, part, sha256, layout, form, rows_loaded, rows_rejected, rows_skipped, copy_of
from {{ source('raw', 'files') }}
