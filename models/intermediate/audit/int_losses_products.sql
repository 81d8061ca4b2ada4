-- The rows and value that each rule takes from products, financial dependence and sampling weights.
with totals as (
    select * from {{ ref('int_product_totals') }}
)

{{ tally('products', 'totals', rows='sum(items)', value='sum(reported)') }}
union all
{{ step('products', 'summed by firm, product and year', 'sum(items - 1)', '0') }} from totals
where dropped_by is null
union all
{{ step(
    'products', 'negative in one market', '0', 'sum(reported - home_sales - export_sales)',
    ['count(*)', 'sum(reported)']
) }}
from totals
where dropped_by is null and has_negative
union all
{{ tally('financial_dependence', ref('stg_financial_dependence'), value='null') }}
union all
{{ tally('sampling_weights', ref('stg_sampling_weights'), value='null') }}
