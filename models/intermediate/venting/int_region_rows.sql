{{ config(materialized='table') }}

-- One row for each region and year, and one for what has no year. A later file wins, but never with a missing value.
{% set columns = [
    'province', 'latitude', 'longitude', 'population', 'vehicles', 'buildable_ratio', 'tourists', 'wages', 'jobs',
    'turnover', 'construction_wages', 'construction_jobs', 'construction_turnover', 'manufacturing_jobs', 'auto_jobs',
    'bank_offices', 'land_price', 'temp_share', 'financial_cost'
] %}

with ranked as (
    select
        *,
        row_number() over (
            partition by region, year
            order by file_id, {{ columns | join(' nulls last, ') }} nulls last
        ) as precedence
    from {{ ref('stg_regions') }}
    where dropped_by is null
),

merged as (
    select
        region,
        year,
        {% for column in columns %}
        {{ latest_known(column) }} as {{ column }},
        {% endfor %}
        count(*) as reports
    from ranked
    group by region, year
)

-- What has no year holds in every year.
select
    dated.region,
    dated.year,
    {{ period_of('dated.year') }} as period,
    {% for column in columns %}
    coalesce(dated.{{ column }}, always.{{ column }}) as {{ column }},
    {% endfor %}
    coalesce(dated.vehicles, always.vehicles)
    / nullif(greatest(coalesce(dated.population, always.population), 0), 0) as vehicles_per_head,
    dated.reports
from merged as dated
left join merged as always on dated.region = always.region and always.year is null
cross join {{ ref('stg_settings') }}
