-- Huneeus (2020), appendix F.9: does each market in customs have a counterpart in world trade?
with customs as (
    select year, flow, country, product, count(*) as firms, sum(value) as value
    from {{ ref('firm_trade') }}
    group by year, flow, country, product
),

-- Home's imports are the market's exports.
markets as (
    select distinct year, case flow when 'export' then 'import' else 'export' end as flow, country, product
    from {{ ref('int_market_trade') }}
),

countries as (
    select distinct country from markets
),

products as (
    select distinct product from markets
)

select
    customs.year,
    customs.flow,
    customs.country,
    customs.product,
    customs.firms,
    customs.value,
    case
        when markets.year is not null then 'matched'
        when countries.country is null then 'country not in world trade'
        when products.product is null then 'product not in world trade'
        else 'market not in world trade that year'
    end as status
from customs
left join markets
    on
        customs.year = markets.year
        and customs.flow = markets.flow
        and customs.country = markets.country
        and customs.product = markets.product
left join countries on customs.country = countries.country
left join products on customs.product = products.product
