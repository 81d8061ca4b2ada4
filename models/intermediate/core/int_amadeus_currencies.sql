{{ config(materialized='table') }}

-- Orbis's converted tables keep each filing's original currency, beside the rate from it to the table's own. So the
-- table is in the currency whose filings all have the rate 1.
with currencies as (
    select file_id, currency, min(exchange_rate) = 1 and max(exchange_rate) = 1 as is_at_par
    from {{ ref('stg_amadeus') }}
    where currency is not null and exchange_rate > 0
    group by file_id, currency
)

select
    file_id,
    case when count(case when is_at_par then 1 end) = 1 then max(case when is_at_par then currency end) end
        as table_currency
from currencies
group by file_id
having bool_or(not is_at_par)
