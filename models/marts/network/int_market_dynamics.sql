{{ config(materialized='table', schema='intermediate') }}

with totals as (
    {{ tie_totals(
        ref('firm_trade'),
        keys='firm_id, flow, country, product',
        ends=['firm_id, flow'],
        firm='firm_id',
        side='flow',
        firm_as='firm_id',
    ) }}
),

{{ turnover(side_as='flow', count_as='markets') }}
