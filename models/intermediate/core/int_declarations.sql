-- Each report as a value, with the first rule that it fails. Where a file gives tax, its credit notes are tax too.
with settings as (
    select
        two_sided,
        credit_notes as nets_credit_notes,
        case when tax_to_value then coalesce(vat_rate, 0.19) else 1 end as vat_rate
    from {{ ref('stg_settings') }}
),

files_in_tax as (
    select distinct file_id from {{ ref('stg_firm_to_firm') }}
    where tax is not null
)

select
    year,
    seller_id,
    buyer_id,
    is_from_buyer,
    case when value is null then tax end as tax,
    coalesce(value, tax / vat_rate, 0) as gross,
    case when nets_credit_notes then coalesce(credit_notes, 0) else 0 end
    / case when file_id in (select file_id from files_in_tax) then vat_rate else 1 end as credited,
    case
        when dropped_by is not null then null
        when sellers.reason = least(sellers.reason, buyers.reason, links.reason) then seller_id
        when buyers.reason = least(buyers.reason, links.reason) then buyer_id
    end as excluded_firm,
    case
        when dropped_by is not null then dropped_by
        when coalesce(sellers.reason, buyers.reason, links.reason) is not null
            then least(sellers.reason, buyers.reason, links.reason)
        when year is null or seller_id is null or buyer_id is null then 'no year, seller or buyer'
        when coalesce(value, tax, credit_notes) is null then 'no value'
        when seller_id = buyer_id then 'self-link'
        when is_from_buyer and not two_sided then 'reported by the buyer'
    end as dropped_by
from {{ ref('stg_firm_to_firm') }}
left join {{ ref('stg_excluded_firms') }} as sellers on {{ excludes('sellers', 'seller_id', 'year') }}
left join {{ ref('stg_excluded_firms') }} as buyers on {{ excludes('buyers', 'buyer_id', 'year') }}
left join {{ ref('stg_excluded_links') }} as links
    on
        seller_id = links.excluded_seller and buyer_id = links.excluded_buyer
        and coalesce(year, 0) between links.from_year and links.to_year
cross join settings
