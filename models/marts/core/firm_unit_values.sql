-- Value over quantity, in the items that have both. A firm's market keeps one unit for all years, the one in which it
-- trades most, so that a change of unit is no change of price.
with by_unit as (
    select
        items.firm_id,
        items.year,
        items.flow,
        items.country,
        conversion.to_product as product,
        upper(items.unit) as unit,
        sum(items.quantity * conversion.weight) as quantity,
        sum(items.value * conversion.weight) as value
    from {{ ref('stg_customs') }} as items
    inner join {{ ref('int_hs_conversion') }} as conversion
        on items.revision = conversion.revision and items.product = conversion.product
    where items.dropped_by is null and items.value * items.quantity > 0 and items.product != '000000'
    group by items.firm_id, items.year, items.flow, items.country, conversion.to_product, upper(items.unit)
    having sum(items.value * conversion.weight) > 0 and sum(items.quantity * conversion.weight) > 0
),

weighed as (
    select *, sum(value) over (partition by firm_id, flow, country, product, unit) as value_in_unit
    from by_unit
),

ranked as (
    select
        *,
        dense_rank() over (
            partition by firm_id, flow, country, product order by value_in_unit desc, unit asc nulls last
        ) as place
    from weighed
)

select
    firm_id,
    year,
    flow,
    country,
    product,
    ranked.unit,
    ranked.quantity,
    ranked.value / ranked.quantity as unit_value,
    ranked.value / trade.value as priced_share
from ranked
inner join {{ ref('int_firm_trade') }} as trade using (firm_id, year, flow, country, product)
where ranked.place = 1
