select
    country, start_year, end_year, regime, dated_by, regime_basis, regime_before, is_ks_peg, is_advanced, is_twin,
    is_global, is_regional
from {{ ref('int_sudden_stops') }}
