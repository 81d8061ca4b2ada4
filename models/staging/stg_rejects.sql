select file_id, line, reason from {{ source('raw', 'rejects') }}
