{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), eq. 2 to 4, for firm i in year t. Export shocks are built in the same way as import shocks.
--
--   import_direct(i, t)     = sum over markets m   of trade weight(i, m, t)   * market shock(m, t)
--   import_upstream(i, t)   = sum over suppliers j of network weight(i, j, t) * import_direct(j, t)
--   import_downstream(i, t) = sum over buyers j    of network weight(i, j, t) * import_direct(j, t)
--
-- A market without a shock adds nothing, and the other weights are not scaled up. The weight of such markets is
-- `_missing`, and passes to partners as a shock does.
with direct as (
    select
        firm_id,
        year,
        sum(case when flow = 'import' then weight * coalesce(shock, 0) else 0 end) as import_direct,
        sum(case when flow = 'export' then weight * coalesce(shock, 0) else 0 end) as export_direct,
        sum(case when flow = 'import' and shock is not null then weight else 0 end) as import_coverage,
        sum(case when flow = 'export' and shock is not null then weight else 0 end) as export_coverage,
        sum(case when flow = 'import' and shock is null then weight else 0 end) as import_direct_missing,
        sum(case when flow = 'export' and shock is null then weight else 0 end) as export_direct_missing
    from {{ ref('yearly_trade_weights') }}
    left join {{ ref('market_shocks') }} using (year, flow, country, product)
    group by firm_id, year
),

-- The rows of `yearly_network_weights`, with firms' numbers for their ids, because numbers join faster.
network_weights as (
    select firm, year, is_upstream, partner, weight
    from {{ ref('int_network_weights') }}
    inner join {{ ref('int_weight_years') }} using (weight_year)
),

partners as (
    select firm as partner, year, import_direct, export_direct, import_direct_missing, export_direct_missing
    from direct
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
),

indirect as (
    select
        firm,
        year,
        sum(case when is_upstream then weight * import_direct else 0 end) as import_upstream,
        sum(case when not is_upstream then weight * import_direct else 0 end) as import_downstream,
        sum(case when is_upstream then weight * export_direct else 0 end) as export_upstream,
        sum(case when not is_upstream then weight * export_direct else 0 end) as export_downstream,
        sum(case when is_upstream then weight * import_direct_missing else 0 end) as import_upstream_missing,
        sum(case when not is_upstream then weight * import_direct_missing else 0 end) as import_downstream_missing,
        sum(case when is_upstream then weight * export_direct_missing else 0 end) as export_upstream_missing,
        sum(case when not is_upstream then weight * export_direct_missing else 0 end) as export_downstream_missing
    from network_weights
    inner join partners using (partner, year)
    group by firm, year
),

-- Every firm with a weight has a row, with 0 where no shock reaches it.
weighted_firms as (
    select firm_id, year as weight_year from {{ ref('firm_trade') }}
    union
    select firm_id, year as weight_year from {{ ref('int_link_totals') }}
    inner join {{ ref('int_firm_numbers') }} using (firm)
)

select
    firm_id,
    year,
    weight_year,
    coalesce(import_direct, 0) as import_direct,
    coalesce(import_upstream, 0) as import_upstream,
    coalesce(import_downstream, 0) as import_downstream,
    coalesce(export_direct, 0) as export_direct,
    coalesce(export_upstream, 0) as export_upstream,
    coalesce(export_downstream, 0) as export_downstream,
    coalesce(import_coverage, 0) as import_coverage,
    coalesce(export_coverage, 0) as export_coverage,
    coalesce(import_direct_missing, 0) as import_direct_missing,
    coalesce(import_upstream_missing, 0) as import_upstream_missing,
    coalesce(import_downstream_missing, 0) as import_downstream_missing,
    coalesce(export_direct_missing, 0) as export_direct_missing,
    coalesce(export_upstream_missing, 0) as export_upstream_missing,
    coalesce(export_downstream_missing, 0) as export_downstream_missing
from weighted_firms
inner join {{ ref('int_weight_years') }} using (weight_year)
left join direct using (firm_id, year)
left join {{ ref('int_firm_numbers') }} using (firm_id)
left join indirect using (firm, year)
