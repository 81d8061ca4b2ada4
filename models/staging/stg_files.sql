-- Each of the user's tables is a source of its own.
select
    file_id,
    case when source = 'tables' and table_name != '' then concat('tables/', table_name) else source end as source,
    file,
    part,
    sha256,
    layout,
    form,
    rows_loaded,
    rows_rejected,
    rows_skipped,
    copy_of
from {{ source('raw', 'files') }}
