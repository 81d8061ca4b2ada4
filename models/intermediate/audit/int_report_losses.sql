{{ config(materialized='table') }}

-- What the rules that turn reports into one value take from each seller, and again from each buyer.
with touched as (
    select
        seller,
        buyer,
        reports - case when by_seller is null or by_buyer is null then 1 else 2 end as merged_rows,
        seller_credit + buyer_credit as credit,
        cast(seller_credit != 0 as integer) + cast(buyer_credit != 0 as integer) as credited_sides,
        case when seller_credit != 0 then by_seller + seller_credit else 0 end
        + case when buyer_credit != 0 then by_buyer + buyer_credit else 0 end as credited_gross,
        cast(by_seller is not null and not seller_counts as integer)
        + cast(by_buyer is not null and not buyer_counts as integer) as not_positive_sides,
        coalesce(case when not seller_counts then by_seller end, 0)
        + coalesce(case when not buyer_counts then by_buyer end, 0) as not_positive,
        case when seller_counts and buyer_counts then case when prefers_seller then by_buyer else by_seller end end
            as other_value
    from {{ ref('int_link_reports') }}
    cross join (select prefer = 'seller' as prefers_seller from {{ ref('stg_settings') }}) as settings
    where reports > 1 or seller_credit != 0 or buyer_credit != 0 or not (seller_counts or buyer_counts)
)

select
    case when grouping(seller) = 0 then 'seller' else 'buyer' end as side,
    coalesce(seller, buyer) as firm,
    sum(merged_rows) as merged_rows,
    sum(credit) as credit,
    sum(credited_sides) as credited_sides,
    sum(credited_gross) as credited_gross,
    sum(not_positive_sides) as not_positive_sides,
    sum(not_positive) as not_positive,
    count(other_value) as other_sides,
    sum(other_value) as other_value
from touched
group by grouping sets ((seller), (buyer)) -- noqa: PRS
