{{ config(materialized='table', schema='intermediate') }}

-- The equations in dbt_project/macros/shock_equations.sql, with each market's change between the end years. The
-- weights are those of the first yearly change.
{% set periods %}
    select
        long_end as period,
        long_start as start_year,
        long_end as year,
        coalesce(long_start + 1 - weight_lag, (select base_year from {{ ref('study_settings') }})) as weight_year,
        1 as max_distance
    from (select long_start, long_end from {{ ref('network_settings') }}) as years
    cross join {{ ref('stg_settings') }}
    where
        exists (select 1 from {{ ref('long_market_shocks') }})
        and (weight_lag is null or long_start + 1 in (select held.year from {{ ref('int_weight_years') }} as held))
{% endset %}

{% set shares %}
    select period, firm_id, flow as name, value / sum(value) over (partition by firm_id, flow) as weight, shock
    from {{ ref('firm_trade') }} as trade
    inner join ({{ periods }}) as periods on trade.year = periods.weight_year
    left join {{ ref('long_market_shocks') }} using (flow, country, product)
{% endset %}

{{ shock_equations(['import', 'export'], periods, shares, ref('int_network_weights')) }}
