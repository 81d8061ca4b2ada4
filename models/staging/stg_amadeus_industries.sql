select
    file_id,
    firm_id,
    industry,
    coalesce({{ common_drop_reason() }}, rules.reason) as dropped_by
from {{ source('raw', 'amadeus_industries') }}
left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', 'null') }}
