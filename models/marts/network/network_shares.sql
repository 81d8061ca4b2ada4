select
    firm_id,
    year,
    costs,
    revenue,
    case when costs is not null then {{ share('purchases', 'costs') }} end as cost_share,
    case when revenue is not null then {{ share('network_sales', 'revenue') }} end as revenue_share,
    has_sales
from {{ ref('int_firm_budgets') }}
