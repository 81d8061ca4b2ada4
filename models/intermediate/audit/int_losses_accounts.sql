-- The rows and value that each rule takes from firms' accounts and the input-output tables.
-- A firm's value is its sales.
select source, dropped_by as rule, {{ taken('count(*)', 'sum(sales)') }}
from {{ ref('int_account_rows') }}
where dropped_by is not null
group by source, dropped_by
union all
select source, 'merged by firm and year' as rule, {{ taken('sum(reports - 1)', 'sum(reported_sales - sales)') }}
from {{ ref('int_firm_accounts') }}
group by source
union all
{{ tally('amadeus_industries', ref('int_amadeus_industries'), value='null') }}
union all
{{ tally('wiod', ref('int_io_cells')) }}
union all
{{ tally('wiod_accounts', ref('int_industry_account_rows'), value='null') }}
union all
{{ tally('sectors', ref('stg_sectors'), value='null') }}
union all
select source, dropped_by as rule, {{ taken('count(*)', 'null') }}
from {{ ref('int_price_rows') }}
where source = 'deflators' and dropped_by is not null
group by source, dropped_by
union all
{{ tally('ownership', ref('int_ownership_rows'), value='null') }}
union all
{{ tally('spillover_sample', ref('int_sample_rows'), value='sum(nominal_sales)') }}
