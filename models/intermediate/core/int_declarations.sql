-- Each report, with the first rule that it fails.
select
    year,
    seller_id,
    buyer_id,
    is_from_buyer,
    coalesce(value, 0) as gross,
    case when settings.credit_notes then coalesce(declared.credit_notes, 0) else 0 end as credited,
    case
        when dropped_by is not null then dropped_by
        when year is null or seller_id is null or buyer_id is null then 'no year, seller or buyer'
        when value is null and declared.credit_notes is null then 'no value'
        when seller_id = buyer_id then 'self-link'
        when is_from_buyer and not settings.two_sided then 'reported by the buyer'
    end as dropped_by
from {{ ref('stg_firm_to_firm') }} as declared
cross join {{ ref('stg_settings') }} as settings
