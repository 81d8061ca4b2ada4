select firm_id, year, foreign_demand, coverage
from {{ ref('int_foreign_demand') }}
