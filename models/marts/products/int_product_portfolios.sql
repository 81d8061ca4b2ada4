{{ config(materialized='table', schema='intermediate') }}

-- A product is not sold, sold only at home, or exported: Benguria, Matsumoto and Saffie (2021), appendix G.1.
{% set by_product = 'over (partition by firm_id, product order by year)' %}
{% set by_firm = 'over (partition by firm_id order by year)' %}

with sold as (
    select
        *,
        case when lag(year) {{ by_product }} = year - 1 then lag(status) {{ by_product }} else 'none' end as was,
        coalesce(lead(year) {{ by_product }} != year + 1, true) as ends
    from {{ ref('int_product_totals') }}
    where dropped_by is null
),

counts as (
    select
        firm_id,
        year,
        sum(home_sales + export_sales) as revenue,
        count(case when status = 'home' then 1 end) as home_products,
        count(case when status = 'export' then 1 end) as export_products,
        count(case when was = 'none' and status = 'home' then 1 end) as none_to_home,
        count(case when was = 'home' and status = 'export' then 1 end) as home_to_export,
        count(case when was = 'export' and status = 'home' then 1 end) as export_to_home,
        count(case when was = 'none' and status = 'export' then 1 end) as none_to_export,
        count(case when ends and status = 'home' then 1 end) as home_ending,
        count(case when ends and status = 'export' then 1 end) as export_ending
    from sold
    group by firm_id, year
),

-- A year that lacks months or exports is compared with no other.
years as (
    select year
    from {{ ref('int_product_years') }}
    cross join {{ ref('stg_settings') }}
    where (months = 12 or not same_months) and records_exports and year in (select counts.year from counts)
),

checks as (
    select
        year,
        count(case when margin = 'entry' then hidden_by end) > 0 as hides_entry,
        count(case when margin = 'exit' then hidden_by end) > 0 as hides_exit
    from {{ ref('int_turnover_years') }}
    where panel = 'products'
    group by year
),

accounts as (
    select distinct firm_id, industry, industry_group from {{ ref('int_firm_years') }}
),

-- A firm that another source shows to be alive is no entrant or exiter, even where it reports no products.
presence as (
    select
        counts.*,
        industry,
        coalesce(industry_group, 'unknown') as industry_group,
        case
            when year not in (select years.year from years) or year - 1 not in (select years.year from years)
                then 'unknown'
            when lag(year) {{ by_firm }} = year - 1 then 'continuing'
            when lag(year) {{ by_firm }} < year or first_seen < year then 'gap'
            when hides_entry then 'unknown'
            else 'entry'
        end as arrival,
        case
            when year not in (select years.year from years) or year + 1 not in (select years.year from years)
                then 'unknown'
            when lead(year) {{ by_firm }} = year + 1 then 'continuing'
            when lead(year) {{ by_firm }} > year or last_seen > year then 'gap'
            when hides_exit then 'unknown'
            else 'exit'
        end as departure
    from counts
    left join accounts using (firm_id)
    left join {{ ref('int_firm_sightings') }} using (firm_id)
    left join checks using (year)
)

select
    firm_id,
    year,
    industry,
    industry_group,
    arrival,
    departure,
    revenue,
    home_products + export_products as products,
    home_products,
    export_products,
    {% for name, value in [
        ('home_products_before', 'lag(home_products) ' ~ by_firm),
        ('export_products_before', 'lag(export_products) ' ~ by_firm),
        ('none_to_home', 'none_to_home'),
        ('home_to_export', 'home_to_export'),
        ('home_to_none', 'lag(home_ending) ' ~ by_firm),
        ('export_to_home', 'export_to_home'),
        ('none_to_export', 'none_to_export'),
        ('export_to_none', 'lag(export_ending) ' ~ by_firm),
    ] %}
    case when arrival = 'continuing' then {{ value }} end as {{ name }},
    {% endfor %}
    export_products > 0 as is_exporter
from presence
