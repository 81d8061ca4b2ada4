{{ config(materialized='table', schema='intermediate') }}

-- The equations in dbt_project/macros/shock_equations.sql, for every period of every [[shock]].
--
--   direct(i, t)     = sum over units m     of share(i, m, t)          * unit's shock(m, t)
--   upstream(i, t)   = sum over suppliers j of network weight(i, j, t) * direct(j, t)
--   downstream(i, t) = sum over buyers j    of network weight(i, j, t) * direct(j, t)
{% set periods %}
    select * from {{ ref('int_study_periods') }}
{% endset %}

{% set shares %}
    select period, firm_id, 'study' as name, share as weight, value as shock
    from {{ ref('int_study_shares') }}
    inner join {{ ref('int_study_periods') }} using (shock, weight_year)
    left join {{ ref('int_study_unit_shocks') }} using (period, code, place)
{% endset %}

{{ shock_equations(['study'], periods, shares, ref('int_study_network_weights'), ['_known', '_missing']) }}
