{{ config(materialized='table', schema='intermediate') }}

-- The years in which each firm is active, and how it comes and goes. A row of zeros only pads a panel.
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
),

spells as (
    select
        firms.*,
        active.year,
        lag(active.year) over (partition by firms.firm_id order by active.year) as year_before,
        lead(active.year) over (partition by firms.firm_id order by active.year) as year_after
    from active
    inner join firms on active.firm_id = firms.firm_id
),

-- Entry shows only where the country's panel has the year before, and reaches `absence_years` back. So with exit.
years as (
    select
        country,
        year,
        lag(year) over (partition by country order by year) = year - 1
        and min(year) over (partition by country) <= year - absence_years as shows_entry,
        lead(year) over (partition by country order by year) = year + 1
        and max(year) over (partition by country) >= year + absence_years as shows_exit
    from (select distinct country, year from spells) as covered
    cross join {{ ref('stg_settings') }}
)

select
    firm_id,
    year,
    country,
    industry,
    industry_group,
    first_year,
    last_year,
    case
        when year_before = year - 1 then 'continuing'
        when not coalesce(shows_entry, false) then 'unknown'
        when year_before is null then 'entry'
        else 'gap'
    end as arrival,
    case
        when year_after = year + 1 then 'continuing'
        when not coalesce(shows_exit, false) then 'unknown'
        when year_after is null then 'exit'
        else 'gap'
    end as departure,
    case when shows_entry then year_before is null end as is_entry,
    case when shows_exit then year_after is null end as is_exit
from spells
inner join years using (country, year)
