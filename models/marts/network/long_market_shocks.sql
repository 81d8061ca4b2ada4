-- The change and its clipping are in int_long_market_shocks, beside this file.
select flow, country, product, shock
from {{ ref('int_long_market_shocks') }}
