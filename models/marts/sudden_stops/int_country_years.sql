{{ config(materialized='table', schema='intermediate') }}

{% set as_given = trending_series().split() + level_series().split() | reject('eq', 'current_account_pct') | list + [
    'gdp_usd', 'population', 'financial_account', 'fine_regime', 'coarse_regime', 'ks_peg', 'banking_crisis',
    'currency_crisis'
] %}
{% set to_complete = [
    'current_account', 'current_account_pct', 'output_growth', 'real_gdp_pc_growth', 'world_growth', 'regional_growth',
    'regime', 'advanced'
] %}

with wide as (
    select
        country,
        year,
        {% for name in as_given + to_complete %}
        max(case when variable = '{{ name }}' then value end) as {{ name }},
        {% endfor %}
        is_group
    from {{ ref('int_macro_rows') }}
    where dropped_by is null
    group by country, year, is_group
),

-- A rate of growth compares two years of one series, so rates from several series can follow each other.
grown as (
    select
        *,
        coalesce({{ yearly_growth('output') }}, output_growth) as growth,
        coalesce(
            {{ yearly_growth('real_gdp_pc') }}, real_gdp_pc_growth, {{ yearly_growth('output / population') }}
        ) as growth_per_head,
        -- Levels cannot: a country keeps to one measure. It is the better one, unless that has under half the years.
        case
            when 2 * count(current_account) over whole >= count(current_account_pct * gdp_usd) over whole
                then current_account
            else current_account_pct * gdp_usd / 100
        end as balance
    from wide
    window whole as (partition by country)
),

measured as (
    select
        grown.*,
        coalesce(max(advanced) over whole = 1, array_contains(advanced_economies, country)) as is_advanced,
        case
            when stop_flows != 'auto' then stop_flows
            when count(financial_account) over whole + count(balance) over whole = 0 then null
            when 2 * count(financial_account) over whole >= count(balance) over whole then 'financial_account'
            else 'current_account'
        end as flow_measure,
        -- Fine code 15 and coarse code 6 are dual markets without data. Coarse codes cannot tell a union from a peg.
        case
            when regime is not null then nullif(regime, 0)
            when fine_regime = 1 then 1
            when fine_regime <= 4 then 2
            when fine_regime <= 11 then 3
            when fine_regime <= 14 then 4
            when fine_regime = 15 then null
            when coarse_regime = 1 then 2
            when coarse_regime <= 3 then 3
            when coarse_regime <= 5 then 4
        end as regime_code
    from grown
    cross join {{ ref('stg_settings') }}
    where not is_group
    window whole as (partition by country)
)

select
    own.country,
    own.year,
    {% for name in as_given %}
    own.{{ name }},
    {% endfor %}
    own.balance as current_account,
    coalesce(own.current_account_pct, 100 * own.balance / own.gdp_usd) as current_account_pct,
    own.flow_measure,
    case own.flow_measure when 'financial_account' then own.financial_account else -own.balance end as net_inflows,
    own.growth as output_growth,
    own.growth_per_head as real_gdp_pc_growth,
    coalesce(own.world_growth, world.growth) as world_growth,
    coalesce(own.regional_growth, around.growth) as regional_growth,
    regions.region,
    own.is_advanced,
    case own.regime_code
        when 1 then 'currency_union' when 2 then 'hard_peg' when 3 then 'soft_peg' when 4 then 'floating'
    end as regime,
    case
        when own.regime_code is null then null
        when own.regime is not null then 'own'
        when own.fine_regime is not null then 'fine'
        else 'coarse'
    end as regime_basis
from measured as own
left join {{ ref('stg_macro_regions') }} as regions on own.country = regions.country and regions.dropped_by is null
left join grown as world on own.year = world.year and world.country = 'WLD'
left join grown as around on own.year = around.year and regions.region = around.country
