select
    file_id,
    year,
    firm_id,
    origin,
    destination,
    value,
    coalesce(
        {{ common_drop_reason() }},
        rules.reason,
        case
            when year is null or coalesce(origin, firm_id) is null or destination is null or value is null
                then 'no year, place or value'
        end
    ) as dropped_by
from {{ source('raw', 'shipments') }}
left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', 'year') }}
