select * from {{ ref('int_product_portfolios') }}
