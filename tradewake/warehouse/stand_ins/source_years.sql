select distinct 'customs' as source, flow, year, null::bigint as months, false as is_partial from market_match
union all
select 'firm_to_firm', 'home', year, null, false from network_summary
