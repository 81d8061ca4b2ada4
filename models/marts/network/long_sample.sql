-- As `shock_sample`, for the shocks in int_long_shocks, beside this file.
{{ sample_rules(ref('int_long_shocks'), 'firm_id', ref('long_market_shocks')) }}
