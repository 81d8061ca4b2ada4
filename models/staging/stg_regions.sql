select
    *,
    coalesce({{ common_drop_reason() }}, case when region is null then 'no region' end) as dropped_by
from {{ source('raw', 'regions') }}
