select home, base_year, winsorize, vat_rate, hs_revision, weight_lag
from {{ ref('int_settings') }}
