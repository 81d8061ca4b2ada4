{{ config(materialized='table', schema='intermediate') }}

-- Merlevede and Theodorakopoulos (2021), sections 5.1 and 5.3.
with fixed_years as (
    select country, coalesce(max(fixed_weights_year), min(year)) as year
    from {{ ref('int_io_tables') }}
    cross join {{ ref('stg_settings') }}
    group by country
),

fixed_weights as (
    select
        country, from_industry, to_industry, sales_weight as fixed_sales, purchase_weight as fixed_purchases
    from {{ ref('int_io_pairs') }}
    inner join fixed_years using (country, year)
),

-- The split by partner divides only numerators, so that the two parts add up to the baseline.
industries as (
    select
        totals.*,
        {{ share('bought.developed', 'bought_abroad + bought_at_home') }} as im_developed,
        {{ share('sold.developed', 'sold_abroad + sold_at_home') }} as ex_developed,
        coalesce(first_year.has_output, false) as has_fixed_weights
    from {{ ref('int_io_industries') }} as totals
    {% for alias, side, kind in [('bought', 'to', 'imported'), ('sold', 'from', 'exported')] %}
    left join (
        select country, year, {{ side }}_industry as industry, sum({{ kind }}_developed) as developed
        from {{ ref('int_io_flows') }}
        group by country, year, {{ side }}_industry
    ) as {{ alias }} using (country, year, industry)
    {% endfor %}
    left join (
        select country, industry, has_output from {{ ref('int_io_industries') }}
        inner join fixed_years using (country, year)
    ) as first_year using (country, industry)
),

-- A pair that trades in the fixed year and not in this one still weighs its partner's total intensity.
all_pairs as (
    select
        country,
        year,
        from_industry,
        to_industry,
        fixed.fixed_sales,
        fixed.fixed_purchases,
        sales_weight,
        purchase_weight,
        import_intensity,
        export_intensity,
        {{ share('imported_developed', 'imported + domestic') }} as import_developed,
        {{ share('exported_developed', 'exported + domestic') }} as export_developed
    from {{ ref('int_io_pairs') }}
    full outer join (
        select fixed_weights.*, tables.year from fixed_weights
        inner join {{ ref('int_io_tables') }} as tables using (country)
        where tables.is_chosen
    ) as fixed using (country, year, from_industry, to_industry)
),

names as (
    select variant
    from (
        values ('fixed_weights'), ('fixed_direct_weights'), ('diagonal'), ('broad'), ('developed'), ('developing')
    ) as listed (variant)
),

sides as (
    select
        variant,
        country,
        year,
        industry,
        case variant when 'developed' then im_developed when 'developing' then im - im_developed else im end as im,
        case variant when 'developed' then ex_developed when 'developing' then ex - ex_developed else ex end as ex,
        has_output and (has_fixed_weights or variant not like 'fixed%')
        and (tells_exports or variant not like 'develop%') as knows_imports,
        has_output and (has_fixed_weights or variant not like 'fixed%') and tells_exports as knows_exports
    from industries
    cross join names
),

pairs as (
    select
        seller.variant,
        all_pairs.country,
        all_pairs.year,
        from_industry,
        to_industry,
        case when seller.variant like 'fixed%' then fixed_sales else sales_weight end * case seller.variant
            when 'broad' then buyer.im
            when 'developed' then import_developed
            when 'developing' then import_intensity - import_developed
            else import_intensity
        end as down_im,
        case when seller.variant like 'fixed%' then fixed_purchases else purchase_weight end * case seller.variant
            when 'broad' then seller.ex
            when 'developed' then export_developed
            when 'developing' then export_intensity - export_developed
            else export_intensity
        end as up_ex,
        case when seller.variant = 'fixed_weights' then fixed_purchases else purchase_weight end * seller.im as up_im,
        case when seller.variant = 'fixed_weights' then fixed_sales else sales_weight end * buyer.ex as down_ex
    from all_pairs
    inner join sides as seller
        on all_pairs.country = seller.country and all_pairs.year = seller.year and from_industry = seller.industry
    inner join sides as buyer
        on
            all_pairs.country = buyer.country and all_pairs.year = buyer.year and to_industry = buyer.industry
            and seller.variant = buyer.variant
    where from_industry != to_industry or seller.variant = 'diagonal'
),

downstream as (
    select variant, country, year, from_industry as industry, sum(down_im) as down_im, sum(down_ex) as down_ex
    from pairs
    group by variant, country, year, from_industry
),

upstream as (
    select variant, country, year, to_industry as industry, sum(up_im) as up_im, sum(up_ex) as up_ex
    from pairs
    group by variant, country, year, to_industry
)

select
    variant,
    country,
    industry,
    year,
    case when knows_imports then coalesce(down_im, 0) end as down_im,
    case when knows_imports then coalesce(up_im, 0) end as up_im,
    case when knows_exports then coalesce(down_ex, 0) end as down_ex,
    case when knows_exports then coalesce(up_ex, 0) end as up_ex,
    case when knows_imports then im end as im,
    case when knows_exports then ex end as ex
from sides
left join downstream using (variant, country, year, industry)
left join upstream using (variant, country, year, industry)
