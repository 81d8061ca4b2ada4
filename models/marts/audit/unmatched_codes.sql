-- Countries are shown as the customs files have them where they stand for no single country.
with markets as (
    select * from {{ ref('customs_markets') }}
),

unmatched as (
    select 'country' as kind, flow, country as code, value
    from markets
    where status = 'country not in world trade' and country != 'ZZZ'
    union all
    select 'product' as kind, flow, product as code, value
    from markets
    where product != '000000' and product not in (select product from {{ ref('int_market_trade') }})
    union all
    select 'country' as kind, flow, coalesce(country_code, '(missing)') as code, value
    from {{ ref('stg_customs') }}
    where country = 'ZZZ' and dropped_by is null
    union all
    select 'product' as kind, flow, coalesce(product_code, '(missing)') as code, value
    from {{ ref('stg_customs') }}
    where product = '000000' and dropped_by is null
)

select kind, flow, code, sum(value) as value
from unmatched
where flow is not null
group by kind, flow, code
