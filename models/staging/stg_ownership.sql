select
    file_id,
    firm_id,
    year,
    owner_id,
    stake,
    nullif(firm_country, 'ZZZ') as firm_country,
    nullif(owner_country, 'ZZZ') as owner_country,
    sub_dom,
    sub_for,
    shh_dom,
    shh_for,
    coalesce({{ common_drop_reason() }}, rules.reason) as dropped_by
from {{ source('raw', 'ownership') }}
left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', 'year') }}
