select firm_id, year, variable, value, label
from {{ ref('stg_firm_variables') }}
where dropped_by is null
