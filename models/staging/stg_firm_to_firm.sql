-- Each report oriented from seller to buyer.
select
    file_id,
    year,
    date_month,
    case side when 'sale' then reporter_id when 'purchase' then partner_id else seller_id end as seller_id,
    case side when 'sale' then partner_id when 'purchase' then reporter_id else buyer_id end as buyer_id,
    coalesce(side = 'purchase', reported_by = 'buyer', false) as is_from_buyer,
    side is not null or reported_by is not null as names_reporter,
    value,
    tax,
    credit_notes,
    {{ dated_drop_reason('year') }} as dropped_by
from {{ source('raw', 'firm_to_firm') }}
