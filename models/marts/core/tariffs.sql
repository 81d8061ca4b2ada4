-- Tariff lines are averaged within their six-digit code. Codes that the study's HS revision merges are averaged by the
-- weights of the conversion, and one that it splits gives its rate to each part.
with by_code as (
    select year, flow, country, revision, product, avg(rate) as rate
    from {{ ref('int_tariff_rows') }}
    where dropped_by is null
    group by year, flow, country, revision, product
)

select
    by_code.year,
    by_code.flow,
    by_code.country,
    coalesce(conversion.to_product, by_code.product) as product,
    sum(by_code.rate * coalesce(conversion.weight, 1)) / sum(coalesce(conversion.weight, 1)) as rate
from by_code
left join {{ ref('int_hs_conversion') }} as conversion
    on by_code.revision = conversion.revision and by_code.product = conversion.product
group by by_code.year, by_code.flow, by_code.country, coalesce(conversion.to_product, by_code.product)
