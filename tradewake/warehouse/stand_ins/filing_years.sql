select year, true as sellers_report, true as buyers_report, sellers, null::bigint as silent_sellers, buyers,
    null::bigint as silent_buyers, false as is_partial
from network_summary
