select firm, year, industry, region, sales
from {{ ref('firm_panel') }}
inner join {{ ref('int_firm_numbers') }} using (firm_id)
