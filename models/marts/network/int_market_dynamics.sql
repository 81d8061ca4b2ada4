{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), facts 3 and 4, for foreign markets. Survival is the share of a firm's markets that are there a year
-- later, and creation the share that were not there a year before. Both years must be whole.
with totals as (
    select
        firm_id,
        year,
        flow,
        count(*) as markets,
        sum(value) as value,
        count(next_value) as lasting_markets,
        sum(case when next_value is not null then value else 0 end) as lasting_value,
        sum(next_value) as next_value
    from {{ ref('firm_trade') }}
    left join (
        select firm_id, year - 1 as year, flow, country, product, value as next_value from {{ ref('firm_trade') }}
    ) as later using (firm_id, year, flow, country, product)
    group by firm_id, year, flow
),

years as (
    select
        year,
        flow,
        lead(year) over (partition by flow order by year) = year + 1 as has_next,
        lag(year) over (partition by flow order by year) = year - 1 as has_previous
    from {{ ref('source_years') }}
    where source = 'customs' and not is_partial
)

-- Sums in another order differ by rounding, so the counts tell where a share of value is exactly 1 or 0.
select
    totals.firm_id,
    totals.year,
    totals.flow,
    totals.markets,
    case when has_next then totals.lasting_markets / totals.markets end as survival,
    case when has_previous then (totals.markets - coalesce(older.lasting_markets, 0)) / totals.markets end as creation,
    totals.value,
    case
        when has_next and totals.lasting_markets = totals.markets then 1
        when has_next then least(totals.lasting_value / totals.value, 1)
    end as value_survival,
    case
        when has_previous and older.lasting_markets = totals.markets then 0
        when has_previous then greatest(1 - coalesce(older.next_value, 0) / totals.value, 0)
    end as value_creation
from totals
left join years on totals.year = years.year and totals.flow = years.flow
left join totals as older
    on totals.firm_id = older.firm_id and totals.flow = older.flow and totals.year = older.year + 1
