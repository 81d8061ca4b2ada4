{{ config(materialized='table') }}

-- Inputs that one industry supplies to another, seen from one country: made and used there, imported, or exported.
-- A world table also tells the part that is traded with each group of countries in the settings.
with cells as (
    select * from {{ ref('int_io_cells') }}
    where dropped_by is null
),

sides as (
    select
        to_country as country,
        year,
        from_industry,
        to_industry,
        case when from_country = to_country then 'domestic' else 'imported' end as kind,
        from_country as partner,
        value
    from cells
    where serves_buyer
    union all
    select from_country as country, year, from_industry, to_industry, 'exported' as kind, to_country as partner, value
    from cells
    where serves_seller and from_country != to_country
)

select
    country,
    year,
    from_industry,
    to_industry,
    sum(case when kind = 'domestic' then value else 0 end) as domestic,
    sum(case when kind = 'imported' then value else 0 end) as imported,
    sum(case when kind = 'exported' then value else 0 end) as exported,
    {% for kind in ['imported', 'exported'] %}
    {% for name, countries in [('developed', 'developed_countries'), ('china_partners', 'china_partners')] %}
    sum(case when kind = '{{ kind }}' and array_contains({{ countries }}, partner) then value else 0 end)
        as {{ kind }}_{{ name }},
    {% endfor %}
    sum(case when kind = '{{ kind }}' and partner = 'USA' then value else 0 end) as {{ kind }}_usa,
    {% endfor %}
    sum(case when kind = 'exported' and array_contains(pooled_countries, partner) then value else 0 end)
        as exported_pooled
from sides
cross join {{ ref('stg_settings') }}
group by country, year, from_industry, to_industry
