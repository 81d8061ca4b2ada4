select files.source, files.part as file, rejects.line, rejects.reason
from {{ ref('stg_rejects') }} as rejects
inner join {{ ref('stg_files') }} as files on rejects.file_id = files.file_id
