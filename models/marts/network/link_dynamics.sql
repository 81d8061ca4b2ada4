select firm_id, year, direction, links, survival, creation, value, value_survival, value_creation
from {{ ref('int_link_dynamics') }}
