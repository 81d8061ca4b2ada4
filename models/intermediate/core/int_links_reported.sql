-- Huneeus (2020), appendix F.4: one value for each pair and year, whichever side reported it. The paper is silent on
-- sums that conflict, so the side in `prefer` stands.
with pairs as (
    select reports.*, seller_counts and (prefers_seller or not buyer_counts) as seller_stands
    from {{ ref('int_link_reports') }} as reports
    cross join (select prefer = 'seller' as prefers_seller from {{ ref('stg_settings') }}) as settings
    where seller_counts or buyer_counts
)

select
    year,
    seller,
    buyer,
    case when seller_stands then seller else buyer end as reporter,
    case when seller_stands then by_seller else by_buyer end as value,
    case when seller_counts and buyer_counts then case when seller_stands then by_buyer else by_seller end end
        as other_value
from pairs
