{{ config(materialized='table') }}

-- Each series as 1 in a common year, with the divisions or sections of NACE Rev. 2 that its code spans.
with prices as (
    select * from {{ ref('int_price_rows') }}
    where dropped_by is null
),

-- By default the publisher's own base year, or else the year that most series have.
years as (
    select year, sum(case when abs(value - 100) < 0.01 or value = 1 then 1e6 else 1 end) * 1e4 + year as score
    from prices
    group by year
),

base as (
    select coalesce(price_year, (select max_by(years.year, years.score) from years)) as price_year
    from {{ ref('stg_settings') }}
),

{% set divisions = "'^[A-U]?([0-9]{2})(?:[-_T][A-U]?([0-9]{2}))?$'" %}
{% set sections = "'^([A-U])(?:[-_T]([A-U]))?$'" %}
spans as (
    select
        prices.*,
        price_year,
        nullif(regexp_extract(code, {{ divisions }}, 1), '') as first_division,
        nullif(regexp_extract(code, {{ divisions }}, 2), '') as last_division,
        nullif(regexp_extract(code, {{ sections }}, 1), '') as first_section,
        nullif(regexp_extract(code, {{ sections }}, 2), '') as last_section
    from prices
    cross join base
)

select
    country,
    code,
    kind,
    year,
    price_year,
    value / max(case when year = price_year then value end) over (partition by country, code, kind) as price,
    first_division,
    coalesce(last_division, first_division) as last_division,
    first_section,
    coalesce(last_section, first_section) as last_section
from spans
