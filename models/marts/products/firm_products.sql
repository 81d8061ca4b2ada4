-- A product takes the financial dependence of the longest code that begins its own, or else its firm's industry.
with sold as (
    select firm_id, year, product, status, home_sales, export_sales, coalesce(industry, '') as industry
    from {{ ref('int_product_totals') }}
    inner join {{ ref('product_portfolios') }} using (firm_id, year)
    where dropped_by is null
),

codes as (
    select distinct 'product' as level, product as own_code from sold
    union all
    select distinct 'industry' as level, industry as own_code from sold
),

given as (
    select level, code, dependence, case when level = 'industry' then replace(code, '.', '') else code end as prefix
    from {{ ref('stg_financial_dependence') }}
    where dropped_by is null
),

matches as (
    select
        codes.level,
        own_code,
        max_by(concat(codes.level, ' ', code), length(prefix)) as code,
        max_by(dependence, length(prefix)) as dependence
    from codes
    inner join given on codes.level = given.level and left(own_code, length(prefix)) = prefix
    group by codes.level, own_code
)

select
    firm_id,
    year,
    product,
    status,
    home_sales,
    export_sales,
    coalesce(by_product.dependence, by_industry.dependence) as dependence,
    coalesce(by_product.code, by_industry.code) as dependence_code
from sold
left join matches as by_product on by_product.level = 'product' and sold.product = by_product.own_code
left join matches as by_industry on by_industry.level = 'industry' and sold.industry = by_industry.own_code
