{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), eq. 6. Most firms do not trade, so the median is of the shocks that are not 0, and that come
-- after their weights.
select
    median(abs(nullif(import_direct, 0))) as import_median,
    median(abs(nullif(export_direct, 0))) as export_median
from {{ ref('firm_shocks') }}
inner join {{ ref('int_weight_years') }} using (year)
where year > weight_year
