{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), eq. 2 and 3. A market without a shock adds nothing, and the other weights are not scaled up.
select
    weights.firm_id,
    shocks.year,
    sum(case when weights.flow = 'import' then weights.weight * shocks.shock else 0 end) as import_direct,
    sum(case when weights.flow = 'export' then weights.weight * shocks.shock else 0 end) as export_direct,
    sum(case when weights.flow = 'import' then weights.weight else 0 end) as import_coverage,
    sum(case when weights.flow = 'export' then weights.weight else 0 end) as export_coverage
from {{ ref('yearly_trade_weights') }} as weights
inner join {{ ref('market_shocks') }} as shocks using (year, flow, country, product)
group by weights.firm_id, shocks.year
