{{ config(materialized='table', schema='intermediate') }}

-- As int_network_weights, in the years that weigh the study's own shocks.
{% set years %}
    select weight_year as year from {{ ref('int_study_periods') }}
{% endset %}

{{ network_weights(years) }}
