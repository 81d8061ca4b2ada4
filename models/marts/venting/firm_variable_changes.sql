-- A value without a year stands in for a period that has none.
with cells as (
    select cells.*, {{ period_of('year') }} as period
    from {{ ref('firm_variables') }} as cells
    cross join {{ ref('stg_settings') }}
    where value is not null
),

means as (
    select
        firm_id,
        variable,
        coalesce({{ mean_in('boom', 'value') }}, max(case when year is null then value end)) as boom,
        coalesce({{ mean_in('bust', 'value') }}, max(case when year is null then value end)) as bust
    from cells
    group by firm_id, variable
)

select firm_id, variable, boom, bust, bust - boom as change, {{ log_change('boom', 'bust') }} as growth
from means
