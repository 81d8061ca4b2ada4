-- Units of a currency for one dollar. WIOD quotes the inverse.
select
    file_id,
    currency,
    country,
    year,
    coalesce(per_usd, 1 / nullif(usd_per_unit, 0)) as per_usd,
    series,
    coalesce(publisher, 'own') as publisher,
    edition,
    {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'exchange_rates') }}
