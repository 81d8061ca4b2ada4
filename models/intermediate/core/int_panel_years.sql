{{ config(materialized='table') }}

-- The two panels in which firms enter and exit: the accounts of each country, and the survey of products.
with surveyed as (
    select firm_id, year from {{ ref('stg_products') }}
    where dropped_by is null
    group by firm_id, year
    having sum(home_sales) > 0 or sum(export_sales) > 0
)

select 'accounts' as panel, country, firm_id, year, year_before, year_after from {{ ref('int_active_years') }}
union all
select
    'products' as panel,
    coalesce(home, 'ZZZ') as country,
    firm_id,
    year,
    lag(year) over (partition by firm_id order by year) as year_before,
    lead(year) over (partition by firm_id order by year) as year_after
from surveyed
cross join {{ ref('stg_settings') }}
