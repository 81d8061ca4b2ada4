-- Earlier releases had one rate for all years.
select
    currency,
    year,
    coalesce(customs_rate, 1) as rate,
    case when customs_rate is null then 'assumed the same' else 'customs_rate' end as basis
from (select currency from firm_panel union select null)
cross join (select distinct year from firm_trade)
cross join network_settings
