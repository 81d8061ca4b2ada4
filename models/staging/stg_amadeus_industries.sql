select
    file_id,
    firm_id,
    industry,
    {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'amadeus_industries') }}
