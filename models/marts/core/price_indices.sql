select * from {{ ref('int_price_indices') }}
