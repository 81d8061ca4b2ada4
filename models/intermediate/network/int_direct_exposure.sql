-- Foreign inputs reach a firm from upstream, as a share of its costs, and foreign demand from downstream, as a share
-- of its revenue.
with budgets as (
    select budgets.* from {{ ref('int_firm_budgets') }} as budgets
    cross join {{ ref('stg_settings') }}
    where
        array_contains(exposure_years, year)
        or (exposure_years is null and year = (select base_year from {{ ref('study_settings') }}))
)

{% for direction, flow, total in [('upstream', 'imports', 'costs'), ('downstream', 'exports', 'revenue')] %}
select
    firm_id,
    year,
    '{{ direction }}' as direction,
    {{ total }} as total,
    case when not {{ flow }}_lack_rate then {{ share(flow, total) }} end as share
from budgets
where {{ flow }} is not null or {{ flow }}_lack_rate
{{ 'union all' if not loop.last }}
{% endfor %}
