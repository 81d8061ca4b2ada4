{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), appendix F.2 and F.4. Earlier steps sum the reports (int_link_reports), choose a side
-- (int_links_reported) and lower implausible values (int_links_above_sales, int_links_outlying). Here the last
-- correction is applied, and then the last rule: both ends must be firms.
with links as (
    select year, seller, buyer, coalesce(lowered.value_after, corrected.value) as value
    from {{ ref('int_links_without_outliers') }} as corrected
    left join {{ ref('int_links_inconsistent') }} as lowered using (year, seller, buyer)
),

status as (
    select firm, year, case is_firm when 'yes' then true when 'no' then false end as is_firm
    from {{ ref('int_firm_status') }}
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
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
