-- The series are put together in int_country_years, and the changes in inflows are standardised in int_flow_changes.
-- Both are beside this file.
select
    country, year, region, is_advanced, population, gdp_usd,
    financial_account, current_account, flow_measure, net_inflows, inflow_change, inflow_z,
    {{ trending_series().split() | join(', ') }},
    {{ level_series().split() | join(', ') }},
    output_growth, real_gdp_pc_growth, world_growth, regional_growth,
    regime, regime_basis,
    cast(fine_regime as integer) as fine_regime,
    cast(coarse_regime as integer) as coarse_regime,
    cast(ks_peg as integer) as ks_peg,
    cast(banking_crisis as integer) as banking_crisis,
    cast(currency_crisis as integer) as currency_crisis
from {{ ref('int_country_years') }}
left join {{ ref('int_flow_changes') }} using (country, year)
