{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), eq. 2 to 4, for firm i in year t. Export shocks are built in the same way as import shocks.
--
--   import_direct(i, t)     = sum over markets m   of trade weight(i, m, t)   * market shock(m, t)
--   import_upstream(i, t)   = sum over suppliers j of network weight(i, j, t) * import_direct(j, t)
--   import_downstream(i, t) = sum over buyers j    of network weight(i, j, t) * import_direct(j, t)
--
-- Each greater distance repeats the last two. All shocks share the SQL, in dbt_project/macros/shock_equations.sql.
{% set periods %}
    select year as period, year - 1 as start_year, year, weight_year, max_distance
    from {{ ref('int_weight_years') }}
    cross join {{ ref('stg_settings') }}
{% endset %}

{% set shares %}
    select year as period, firm_id, flow as name, weight, shock
    from {{ ref('yearly_trade_weights') }}
    left join {{ ref('market_shocks') }} using (year, flow, country, product)
{% endset %}

{{ shock_equations(['import', 'export'], periods, shares, ref('int_network_weights')) }}
