{{ config(materialized='table', schema='intermediate') }}

{{ median_sizes(ref('int_direct_shocks')) }}
