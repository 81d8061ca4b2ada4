{{ config(materialized='table', schema='intermediate') }}

-- Each firm's shares in the units of a [[shock]], in each year of its weights. In a market it is the share of the
-- firm's imports or exports, as in `trade_weights`. In its own industry, region or id it is 1. A key that the shock
-- does not have is empty, and one that is unknown for the firm is null.
with years as (
    select distinct shock, weight_year, flow, code_key, place_key, digits
    from {{ ref('int_study_periods') }}
    inner join {{ ref('stg_shocks') }} using (shock)
),

markets as (
    select
        years.shock,
        years.weight_year,
        trade.firm_id,
        case when code_key is null then '' else left(nullif(trade.product, '000000'), digits) end as code,
        case when place_key is null then '' else trade.country end as place,
        trade.value / sum(trade.value) over (partition by years.shock, years.weight_year, trade.firm_id) as share
    from {{ ref('firm_trade') }} as trade
    inner join years on trade.year = years.weight_year and trade.flow = years.flow
),

-- A shock can move a firm to another industry or region. So these are from the year of the weights, or else from the
-- nearest before it, or else from the first after it.
sightings as (
    select
        years.*,
        firms.firm_id,
        replace(firms.industry, '.', '') as industry,
        firms.region,
        case when firms.year <= years.weight_year then firms.year else -firms.year end as precedence
    from (
        select firm_id, year, industry, region from {{ ref('firm_panel') }}
        union all
        select firm_id, year, null as industry, null as region from {{ ref('int_firm_degrees') }}
    ) as firms
    cross join years
    where years.flow is null
),

members as (
    select
        shock,
        weight_year,
        firm_id,
        case
            when code_key is null then ''
            when code_key = 'firm_id' then firm_id
            when digits is null then {{ latest_known('industry') }}
            else left({{ latest_known('industry') }}, digits)
        end as code,
        case when place_key is null then '' else {{ latest_known('region') }} end as place,
        1 as share
    from sightings
    group by shock, weight_year, firm_id, code_key, place_key, digits
),

cells as (
    select * from markets
    union all
    select * from members
),

listed as (
    select distinct shock, code, place from {{ ref('stg_shock_values') }}
)

-- Countries without a row of their own are one unit, if the table has a row for all others. ZZZ is an unknown one.
select
    cells.shock,
    cells.weight_year,
    cells.firm_id,
    cells.code,
    coalesce(own.place, general.place, nullif(cells.place, 'ZZZ')) as place,
    sum(cells.share) as share
from cells
left join listed as own on cells.shock = own.shock and cells.code = own.code and cells.place = own.place
left join listed as general on cells.shock = general.shock and cells.code = general.code and general.place = ''
group by 1, 2, 3, 4, 5
