{{ config(tags='portable') }}

-- A market can be in world trade and have no shock, for want of a quantity or of the year before.
with years as (
    select distinct year, weight_year from {{ ref('shock_sample') }}
),

markets as (
    select
        year as weight_year, flow, country, product, sum(value) as value, sum(value / total) as weight
    from (
        select *, sum(value) over (partition by firm_id, year, flow) as total from {{ ref('firm_trade') }}
        where year in (select years.weight_year from years)
    ) as trade
    group by year, flow, country, product
)

select
    year,
    flow,
    weight_year,
    sum(case when shock is not null then value else 0 end) / sum(value) as share,
    sum(weight * shock) / sum(case when shock is not null then weight end) as mean_shock
from markets
inner join years using (weight_year)
left join {{ ref('market_shocks') }} using (year, flow, country, product)
where year > weight_year
group by year, flow, weight_year
