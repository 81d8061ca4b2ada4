-- Earlier releases had one rate for all years.
select
    firm_id,
    year,
    sales,
    network_sales,
    coalesce(accounts.imports, degrees.imports * coalesce(customs_rate, 1)) as imports,
    coalesce(accounts.exports, degrees.exports * coalesce(customs_rate, 1)) as exports,
    sales - network_sales - coalesce(accounts.exports, degrees.exports * coalesce(customs_rate, 1), 0) as final_sales
from firm_degrees as degrees
left join (from firm_panel where source = 'firms') as accounts using (firm_id, year)
cross join network_settings
