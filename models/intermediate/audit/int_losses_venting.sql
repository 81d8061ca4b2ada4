{{ tally('regions', ref('stg_regions'), value='null') }}
union all
{{ step('regions', 'merged by region and year', 'sum(reports - 1)', 'null') }}
from {{ ref('int_region_rows') }}
union all
{{ tally('shipments', ref('stg_shipments')) }}
union all
{{ tally('firm_variables', ref('stg_firm_variables'), value='null') }}
union all
{{ tally('sector_imports', ref('stg_sector_imports')) }}
