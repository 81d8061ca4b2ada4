-- The formulas are in int_market_dynamics, beside this file.
select firm_id, year, flow, markets, survival, creation, value, value_survival, value_creation
from {{ ref('int_market_dynamics') }}
