{{ config(materialized='table', schema='intermediate') }}

-- Codes are those of the study's revision, in which Comtrade serves any later year whole. It cannot serve a year in a
-- newer revision, so there they are the codes that were declared.
with trade as (
    select
        year,
        flow,
        country,
        to_product as market_product,
        least(revision, to_revision) as revision,
        case when to_revision <= revision then to_product else product end as product,
        sum(value * weight) / sum(sum(value * weight)) over (partition by year, flow) as share
    from {{ ref('int_customs_totals') }}
    inner join {{ ref('int_hs_conversion') }} using (revision, product)
    where dropped_by is null
    group by 1, 2, 3, 4, 5, 6
),

years as (
    select year from {{ ref('int_customs_years') }}
    union
    select year from {{ ref('int_market_trade') }}
),

-- The base year's markets weigh the shocks of every later year, whether or not anyone still trades with them.
needed as (
    select year, flow, country, market_product, revision, product, share, false as is_of_base_year from trade
    union all
    select years.year, flow, country, market_product, revision, product, share, true as is_of_base_year
    from trade
    inner join years on trade.year < years.year
    cross join {{ ref('stg_settings') }}
    where trade.year = (select base_year from {{ ref('study_settings') }}) and weight_lag is null
),

-- Home's imports are the market's exports.
missing as (
    select needed.* from needed
    left join {{ ref('int_market_trade') }} as markets
        on
            needed.year = markets.year and needed.country = markets.country and needed.market_product = markets.product
            and needed.flow = case markets.flow when 'export' then 'import' else 'export' end
    cross join {{ ref('stg_settings') }}
    where
        markets.year is null and needed.country not in ('ZZZ', coalesce(home, '')) and needed.product != '000000'
)

select
    flow,
    year,
    revision,
    product,
    case flow when 'export' then 'import' else 'export' end as reported_flow,
    {{ listed('country') }} as countries,
    sum(case when is_of_base_year then 0 else share end) as share,
    sum(case when is_of_base_year then share else 0 end) as base_year_share
from missing
group by flow, year, revision, product
