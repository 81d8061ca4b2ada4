-- The formula of each statistic is in int_network_health, beside this file.
select statistic, value, reference, low, high, is_typical, description
from {{ ref('int_network_health') }}
