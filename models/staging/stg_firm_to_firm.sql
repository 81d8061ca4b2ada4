-- Each report oriented from seller to buyer. Where it gives tax for value, its credit notes are tax too.
with settings as (
    select case when tax_to_value then coalesce(vat_rate, 0.19) else 1 end as vat_rate
    from {{ ref('stg_settings') }}
),

files_in_tax as (
    select distinct file_id from {{ source('raw', 'firm_to_firm') }}
    where tax is not null
)

select
    file_id,
    year,
    case side when 'sale' then reporter_id when 'purchase' then partner_id else seller_id end as seller_id,
    case side when 'sale' then partner_id when 'purchase' then reporter_id else buyer_id end as buyer_id,
    coalesce(side = 'purchase', reported_by = 'buyer', false) as is_from_buyer,
    case when value is null then tax end as tax,
    coalesce(value, tax / vat_rate) as value,
    credit_notes / case when file_id in (select file_id from files_in_tax) then vat_rate else 1 end as credit_notes,
    {{ common_drop_reason() }} as dropped_by
from {{ source('raw', 'firm_to_firm') }}
cross join settings
