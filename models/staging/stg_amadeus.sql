-- Accounts that close before 1 June belong to the year before (Kalemli-Özcan et al., NBER 21558).
{% set fiscal_year %}
    coalesce(year(closing_date) - case when month(closing_date) < 6 then 1 else 0 end, year) - coalesce(years_back, 0)
{% endset %}

select
    file_id,
    firm_id,
    cast({{ fiscal_year }} as integer) as year,
    case when coalesce(years_back, 0) = 0 then closing_date end as closing_date,
    months,
    case left(consolidation, 1) when 'U' then 'unconsolidated' when 'C' then 'consolidated' else 'other' end as basis,
    units,
    country,
    industry,
    region,
    currency,
    exchange_rate,
    sales,
    employment,
    wage_bill,
    materials,
    capital,
    value_added,
    exports,
    imports,
    total_assets,
    -- "Active (insolvency proceedings)" and an unknown status count as active.
    lower(status) in ('0', 'false', 'no', 'n')
    or regexp_extract(lower(status), '^(dissolved|in liquidation|liquidat|inactive|bankrupt|in bankrupt)', 1) != ''
        as is_inactive,
    lower(status) in ('1', 'true', 'yes', 'y') or lower(status) like 'active%' as is_active,
    coalesce({{ dated_drop_reason(fiscal_year) }}, rules.reason) as dropped_by
from {{ source('raw', 'amadeus') }}
left join {{ ref('stg_excluded_firms') }} as rules on {{ excludes('rules', 'firm_id', fiscal_year) }}
