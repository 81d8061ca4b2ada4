-- What to download from Comtrade. The formula is in int_missing_markets, beside this file.
select flow, year, revision, product, reported_flow, countries, share, base_year_share
from {{ ref('int_missing_markets') }}
