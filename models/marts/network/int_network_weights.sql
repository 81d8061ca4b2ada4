{{ config(materialized='table', schema='intermediate') }}

-- weight(i, j) = value of the link between i and j / i's total purchases (upstream) or sales (downstream),
-- in the base year and the years that weigh shocks. The SQL is in dbt_project/macros/shock_equations.sql.
{% set years %}
    select weight_year as year from {{ ref('int_weight_years') }}
    union
    select base_year from {{ ref('study_settings') }}
{% endset %}

{{ network_weights(years) }}
