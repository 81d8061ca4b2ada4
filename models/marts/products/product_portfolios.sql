-- The counts and the rules of entry and exit are in int_product_portfolios, beside this file.
select
    firm_id, year, industry, industry_group, arrival, departure, revenue,
    products, home_products, export_products, home_products_before, export_products_before,
    none_to_home, home_to_export, home_to_none, export_to_home, none_to_export, export_to_none,
    is_exporter
from {{ ref('int_product_portfolios') }}
