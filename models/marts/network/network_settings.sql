select max_distance, customs_rate, facts_year, long_start, long_end
from {{ ref('int_network_settings') }}
