-- Trade with no single country, or under no six-digit code, keeps its place in the firm's total as an unknown market.
select
    file_id,
    year,
    date_month,
    firm_id,
    flow,
    case when country in ('WLD', 'GRP', 'ROW', 'TOT') then 'ZZZ' else coalesce(country, 'ZZZ') end as country,
    country_code,
    case when {{ is_six_digits('left(product, 6)') }} then left(product, 6) else '000000' end as product,
    product as product_code,
    coalesce(nullif(revision, 0), {{ revision_in_force('year') }}) as revision,
    value,
    quantity,
    unit,
    coalesce({{ dated_drop_reason('year') }}, rules.reason) as dropped_by
from {{ source('raw', 'customs') }}
left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', 'year') }}
