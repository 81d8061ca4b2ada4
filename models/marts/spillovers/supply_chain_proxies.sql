-- Merlevede and Theodorakopoulos (2021), eq. 1-4. A pair of industries adds a term to its seller's `down` proxies and
-- to its buyer's `up` proxies. The weights and intensities are the shares in int_io_pairs.
with pairs as (
    select
        country,
        year,
        from_industry,
        to_industry,
        sales_weight * import_intensity as down_im, -- eq. 1
        purchase_weight * export_intensity as up_ex, -- eq. 2
        purchase_weight * seller_im as up_im, -- eq. 3
        sales_weight * buyer_ex as down_ex -- eq. 4
    from {{ ref('int_io_pairs') }}
    where from_industry != to_industry
),

industries as (
    select *, has_output as knows_imports, has_output and tells_exports as knows_exports
    from {{ ref('int_io_industries') }}
),

downstream as (
    select country, year, from_industry as industry, sum(down_im) as down_im, sum(down_ex) as down_ex
    from pairs
    group by country, year, from_industry
),

upstream as (
    select country, year, to_industry as industry, sum(up_im) as up_im, sum(up_ex) as up_ex
    from pairs
    group by country, year, to_industry
)

select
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
left join downstream using (country, year, industry)
left join upstream using (country, year, industry)
