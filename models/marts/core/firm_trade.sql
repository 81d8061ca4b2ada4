select firm_id, year, flow, country, product, value
from {{ ref('int_firm_trade') }}
