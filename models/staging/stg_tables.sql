select file_id, concat('tables/', table_name) as source, firm_id, year, {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'tables') }}
