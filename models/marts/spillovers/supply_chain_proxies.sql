-- Merlevede and Theodorakopoulos (2021), eq. 1-4.
with pairs as (
    select
        'baseline' as variant,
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
    select *, 'baseline' as variant, has_output as knows_imports, has_output and tells_exports as knows_exports
    from {{ ref('int_io_industries') }}
)

select country, industry, year, down_im, up_im, down_ex, up_ex, im, ex
from ({{ weigh_proxies('pairs', 'industries') }}) as proxies
