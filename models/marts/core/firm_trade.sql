-- The sum over customs items, in one HS revision, is in int_firm_trade, beside this file.
select firm_id, year, flow, country, product, value
from {{ ref('int_firm_trade') }}
