select
    file_id,
    firm_id,
    year,
    country,
    industry,
    region,
    currency,
    sales,
    employment,
    wage_bill,
    materials,
    capital,
    value_added,
    exports,
    imports,
    months,
    coalesce({{ dated_drop_reason('year') }}, rules.reason) as dropped_by
from {{ source('raw', 'firms') }}
left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', 'year') }}
