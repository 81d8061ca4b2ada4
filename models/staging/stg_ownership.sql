select
    file_id,
    firm_id,
    year,
    owner_id,
    stake,
    nullif(firm_country, 'ZZZ') as firm_country,
    nullif(owner_country, 'ZZZ') as owner_country,
    sub_dom,
    sub_for,
    shh_dom,
    shh_for,
    {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'ownership') }}
