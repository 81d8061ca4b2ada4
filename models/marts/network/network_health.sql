select statistic, value, reference, low, high, is_typical, description
from {{ ref('int_network_health') }}
