{{ config(materialized='table') }}

-- The years in which each firm's accounts show activity. A row of zeros only pads a panel.
with grouped as (
    select firm_id, year, industry as industry_group from {{ ref('production_panel') }}
),

active as (
    select firm_id, year, country, industry, industry_group, year as precedence
    from {{ ref('firm_panel') }}
    left join grouped using (firm_id, year)
    where sales > 0 or employment > 0 or wage_bill > 0 or materials > 0 or value_added != 0
),

-- A firm keeps its last known country and industry, so that a new code is no exit.
firms as (
    select
        firm_id,
        min(year) as first_year,
        max(year) as last_year,
        coalesce({{ latest_known('country') }}, (select home from {{ ref('stg_settings') }}), 'ZZZ') as country,
        replace({{ latest_known('industry') }}, '.', '') as industry,
        coalesce({{ latest_known('industry_group') }}, 'unknown') as industry_group
    from active
    group by firm_id
)

select
    firms.*,
    active.year,
    lag(active.year) over (partition by firms.firm_id order by active.year) as year_before,
    lead(active.year) over (partition by firms.firm_id order by active.year) as year_after
from active
inner join firms on active.firm_id = firms.firm_id
