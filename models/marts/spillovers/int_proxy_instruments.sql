{{ config(materialized='table', schema='intermediate') }}

-- Merlevede and Theodorakopoulos (2021), eq. 7-9: a country's own weights on trade that happens elsewhere.
with samples as (
    select suffix from (values (''), ('_no_usa')) as listed (suffix)
),

members as (
    select suffix, country, year, tells_exports
    from {{ ref('int_io_tables') }}
    cross join samples
    cross join {{ ref('stg_settings') }}
    where is_chosen and array_contains(instrument_countries, country) and (suffix = '' or country != 'USA')
),

-- Each flow abroad as a part of a whole. The first set pools the similar countries' flows, then takes ratios. The
-- second is China's trade with its partners, in levels.
abroad as (
    select
        concat('iv1', suffix) as variant,
        year,
        from_industry,
        to_industry,
        sum(imported) as imported,
        sum(exported) as exported,
        sum(imported + domestic) as bought,
        sum(exported + domestic) as sold,
        bool_and(tells_exports) as tells_exports
    from {{ ref('int_io_flows') }}
    inner join members using (country, year)
    group by suffix, year, from_industry, to_industry
    union all
    select
        concat('iv2', suffix) as variant,
        year,
        from_industry,
        to_industry,
        exported_china_partners - case when leaves_usa then exported_usa else 0 end as imported,
        imported_china_partners - case when leaves_usa then imported_usa else 0 end as exported,
        null as bought,
        null as sold,
        tells_exports
    from {{ ref('int_io_flows') }}
    inner join {{ ref('int_io_tables') }} using (country, year)
    cross join (
        select suffix, suffix != '' and array_contains(china_partners, 'USA') as leaves_usa
        from samples
        cross join {{ ref('stg_settings') }}
    ) as partners
    where country = 'CHN' and is_chosen and tells_exports
),

{% for name, side, part, whole in [('im', 'to', 'imported', 'bought'), ('ex', 'from', 'exported', 'sold')] %}
total_{{ name }} as (
    select
        variant,
        year,
        {{ side }}_industry as industry,
        {{ share('sum(' ~ part ~ ')', 'coalesce(sum(' ~ whole ~ '), 1)') }} as {{ name }}
    from abroad
    group by variant, year, {{ side }}_industry
),

{% endfor %}
variants as (
    select variant, year, bool_and(tells_exports) as tells_exports from abroad
    group by variant, year
),

-- A country's own trade is no instrument for it.
industries as (
    select
        variant,
        country,
        year,
        industry,
        coalesce(total_im.im, 0) as im,
        coalesce(total_ex.ex, 0) as ex,
        has_output and coalesce(total_im.im, total_ex.ex) is not null as knows_imports,
        has_output and coalesce(total_im.im, total_ex.ex) is not null and variants.tells_exports as knows_exports
    from {{ ref('int_io_industries') }}
    inner join variants using (year)
    left join total_im using (variant, year, industry)
    left join total_ex using (variant, year, industry)
    cross join {{ ref('stg_settings') }}
    where
        case
            when variant like 'iv1%' then not array_contains(instrument_countries, country)
            else country != 'CHN' and not array_contains(china_partners, country)
        end
),

pairs as (
    select
        seller.variant,
        home.country,
        home.year,
        home.from_industry,
        home.to_industry,
        sales_weight * {{ share('abroad.imported', 'coalesce(abroad.bought, 1)') }} as down_im,
        purchase_weight * {{ share('abroad.exported', 'coalesce(abroad.sold, 1)') }} as up_ex,
        purchase_weight * seller.im as up_im,
        sales_weight * buyer.ex as down_ex
    from {{ ref('int_io_pairs') }} as home
    inner join industries as seller
        on home.country = seller.country and home.year = seller.year and home.from_industry = seller.industry
    inner join industries as buyer
        on
            home.country = buyer.country and home.year = buyer.year and home.to_industry = buyer.industry
            and seller.variant = buyer.variant
    left join abroad
        on
            seller.variant = abroad.variant and home.year = abroad.year
            and home.from_industry = abroad.from_industry and home.to_industry = abroad.to_industry
    where home.from_industry != home.to_industry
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
from industries
left join downstream using (variant, country, year, industry)
left join upstream using (variant, country, year, industry)
