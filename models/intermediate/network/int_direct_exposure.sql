-- Foreign inputs reach a firm from upstream, as a share of its costs, and foreign demand from downstream, as a share
-- of its revenue.
with budgets as (
    select budgets.* from {{ ref('int_firm_budgets') }} as budgets
    cross join {{ ref('stg_settings') }}
    where
        array_contains(exposure_years, year)
        or (exposure_years is null and year = (select base_year from {{ ref('study_settings') }}))
)

select firm_id, year, 'upstream' as direction, costs as total, {{ share('imports', 'costs') }} as share, uses_customs
from budgets
where imports is not null
union all
select
    firm_id, year, 'downstream' as direction, revenue as total, {{ share('exports', 'revenue') }} as share, uses_customs
from budgets
where exports is not null
