select
    file_id,
    country,
    year,
    coalesce(month, 0) as month,
    variable as code,
    value,
    coalesce(publisher, 'own') as publisher,
    vintage,
    unit,
    last_actual_year,
    {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'macro') }}
