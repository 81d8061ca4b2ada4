select
    firm_id,
    year,
    costs,
    revenue,
    {{ share('purchases', 'costs') }} as cost_share,
    {{ share('network_sales', 'revenue') }} as revenue_share,
    has_sales
from {{ ref('int_firm_budgets') }}
