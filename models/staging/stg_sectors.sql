select
    industry,
    sector,
    coalesce(
        {{ common_drop_reason() }}, case when industry is null or sector is null then 'no industry or sector' end
    ) as dropped_by
from {{ source('raw', 'sectors') }}
