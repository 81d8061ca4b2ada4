{{ config(materialized='table', schema='intermediate') }}

select
    totals.firm_id,
    totals.year,
    totals.flow,
    totals.country,
    conversion.to_product as product,
    sum(totals.value * conversion.weight) as value
from {{ ref('int_customs_totals') }} as totals
inner join {{ ref('int_hs_conversion') }} as conversion
    on totals.revision = conversion.revision and totals.product = conversion.product
where totals.dropped_by is null
group by totals.firm_id, totals.year, totals.flow, totals.country, conversion.to_product
