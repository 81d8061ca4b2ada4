select file_id, country, industry, year, variable, value, {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'deflators') }}
