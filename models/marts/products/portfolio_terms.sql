{{ config(tags='portable') }}

-- Benguria, Matsumoto and Saffie (2021): the variables that their regressions and table A.4 take from a portfolio.
select
    firm_id,
    year,
    -- A section's letter before the digits is no part of the code.
    left(coalesce(nullif(regexp_extract(industry, '^[A-U]([0-9]+)$', 1), ''), industry), 4) as industry4,
    ln(revenue) as log_revenue,
    home_products_before + export_products_before as products_before,
    case arrival when 'continuing' then none_to_export + home_to_export when 'entry' then export_products end
        as new_export_products
from {{ ref('product_portfolios') }}
