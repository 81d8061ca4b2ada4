with years as (
    select * from {{ ref('int_weight_years') }}
),

shares as (
    select
        firm_id,
        year as weight_year,
        flow,
        country,
        product,
        value / sum(value) over (partition by firm_id, year, flow) as weight
    from {{ ref('firm_trade') }}
    where year in (select years.weight_year from years)
)

select firm_id, years.year, flow, country, product, weight, weight_year
from shares
inner join years using (weight_year)
