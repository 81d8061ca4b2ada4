select flow, country, product, sum(shock) as shock from market_shocks, network_settings
where year > long_start and year <= long_end group by all
