{{ config(materialized='table', schema='intermediate') }}

-- The corrected links, and the last rule: both ends must be firms.
with links as (
    {{ corrected_links([ref('int_links_above_sales'), ref('int_links_outlying'), ref('int_links_inconsistent')]) }}
),

status as (
    select firm, year, case is_firm when 'yes' then true when 'no' then false end as is_firm
    from {{ numbered(ref('int_firm_status')) }} as named
)

select
    links.year,
    links.seller,
    links.buyer,
    links.value,
    case
        when not sellers.is_firm or not buyers.is_firm then 'not a firm'
        when keep_unknown or (sellers.is_firm and buyers.is_firm) then null
        when links.year in (select judged.year from {{ ref('int_firm_status') }} as judged)
            then 'not known to be a firm'
    end as dropped_by
from links
left join status as sellers on links.seller = sellers.firm and links.year = sellers.year
left join status as buyers on links.buyer = buyers.firm and links.year = buyers.year
cross join {{ ref('stg_settings') }}
