{{ config(materialized='table', schema='intermediate') }}

with years as (
    select region, year, period, population, vehicles, vehicles_per_head from {{ ref('int_region_rows') }}
    where year is not null
),

-- Only in these years has every destination a figure.
covered as (
    select distinct year, floor((year - boom_start) / 12.0) as dozen, (year - boom_start) % 12 as slot
    from years
    cross join {{ ref('stg_settings') }}
    where period is not null and vehicles_per_head > 0
),

-- Twelve years stand side by side, so that each pair of regions is joined once and not once a year.
dozens as (
    select
        {% for slot in range(12) %}
        max(case when slot = {{ slot }} then vehicles_per_head end) as year_{{ slot }},
        {% endfor %}
        region as destination,
        dozen
    from years
    inner join covered using (year)
    group by region, dozen
),

sums as (
    select
        {% for slot in range(12) %}
        sum(pull * year_{{ slot }}) as year_{{ slot }},
        {% endfor %}
        region,
        dozen
    from {{ ref('int_region_pairs') }}
    inner join dozens using (destination)
    group by region, dozen
),

around as (
    select
        region,
        year,
        case slot
            {% for slot in range(12) %}
            when {{ slot }} then year_{{ slot }}
            {% endfor %}
        end as pulled
    from sums
    inner join covered using (dozen)
)

select
    region,
    year,
    {{ period_of('year') }} as period,
    population,
    vehicles,
    vehicles_per_head,
    pulled / total_pull as vehicles_around
from years
full outer join around using (region, year)
left join {{ ref('int_gravity_means') }} using (region)
cross join {{ ref('stg_settings') }}
