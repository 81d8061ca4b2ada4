{{ config(materialized='table') }}

-- Each firm's trade with a market in a year, in the codes that it was declared in.
with items as (
    select
        firm_id,
        year,
        flow,
        country,
        product,
        revision,
        value,
        case
            when dropped_by is not null then dropped_by
            when year is null or firm_id is null or flow is null then 'no year, firm or flow'
            when value is null then 'no value'
        end as fault
    from {{ ref('stg_customs') }}
)

select
    firm_id,
    year,
    flow,
    country,
    product,
    revision,
    count(*) as items,
    sum(value) as value,
    coalesce(
        fault, case when not {{ is_positive('sum(value)', 'sum(abs(value))') }} then 'sum is not positive' end
    ) as dropped_by
from items
group by firm_id, year, flow, country, product, revision, fault
