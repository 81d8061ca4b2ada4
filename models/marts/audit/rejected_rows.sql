select files.source, files.part as file, rejects.line, rejects.reason
from {{ source('raw', 'rejects') }} as rejects
inner join {{ source('raw', 'files') }} as files on rejects.file_id = files.file_id
