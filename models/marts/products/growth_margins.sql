-- Benguria, Matsumoto and Saffie (2021), eq. A.71: each margin's change in value, over last year's value. The changes
-- are summed in int_growth_margins, beside this file. A month that one year lacks would pass for entry or exit.
with years as (
    select 'customs' as source, flow, year, months, month_bits, revision, true as is_recorded
    from {{ ref('int_customs_years') }}
    union all
    select
        'products' as source, flow, year, months,
        case when months = 12 then 4095 else -year end as month_bits, -- a partial year matches no other
        0 as revision, records_exports as is_recorded
    from {{ ref('int_product_years') }}
    cross join (values ('home'), ('export')) as flows (flow)
    where year in (select sold.year from {{ ref('product_portfolios') }} as sold)
),

compared as (
    select
        margins.*,
        previous.months as months_before,
        this.months,
        this.revision = previous.revision as has_same_codes,
        this.month_bits = previous.month_bits as has_same_months,
        this.is_recorded and previous.is_recorded as is_recorded
    from {{ ref('int_growth_margins') }} as margins
    inner join years as this
        on margins.source = this.source and margins.flow = this.flow and margins.year = this.year
    inner join years as previous
        on margins.source = previous.source and margins.flow = previous.flow and margins.year = previous.year + 1
),

based as (
    select
        compared.*,
        case when is_recorded and (has_same_months or not same_months) then nullif(value_before, 0) end as base
    from compared
    cross join {{ ref('stg_settings') }}
)

select
    source,
    flow,
    sector,
    year,
    firms,
    value_before,
    value,
    (value - value_before) / base as growth,
    continuing / base as continuing,
    entry / base as entry,
    exit / base as exit,
    gaps / base as gaps,
    months_before,
    months,
    has_same_months,
    has_same_codes
from based
