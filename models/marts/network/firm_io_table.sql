with sectors as (
    select industry, case when count(sector) over () > 0 then sector else industry end as sector
    from {{ ref('industry_sectors') }}
    where source = 'firms'
),

flows as (
    select
        flows.year,
        coalesce(sellers.sector, 'unknown') as seller_sector,
        coalesce(buyers.sector, 'unknown') as buyer_sector,
        cast(sum(flows.links) as bigint) as links,
        sum(flows.value) as value
    from {{ ref('industry_flows') }} as flows
    left join sectors as sellers on flows.seller_industry = sellers.industry
    left join sectors as buyers on flows.buyer_industry = buyers.industry
    group by 1, 2, 3
),

sales as (
    select year, sector as buyer_sector, sum(sales) as buyer_sales
    from {{ ref('int_register') }}
    inner join sectors using (industry)
    group by year, sector
    having sum(sales) > 0
)

select
    year,
    seller_sector,
    buyer_sector,
    links,
    value,
    buyer_sales,
    value / buyer_sales as coefficient,
    coalesce(value < buyer_sales and seller_sector != 'unknown', false) as is_feasible
from flows
left join sales using (year, buyer_sector)
