{{ config(materialized='table') }}

-- Huneeus (2020), appendix F.4: a link above its seller's sales takes the pair's highest value, in any year, that is
-- within those sales. The paper is silent on pairs that have none; they take the sales themselves.
with accounts as (
    select firm, year, sales from {{ ref('int_register') }}
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
),

too_large as (
    select links.year, links.seller, links.buyer, links.value, accounts.sales
    from {{ ref('int_links_reported') }} as links
    inner join accounts on links.seller = accounts.firm and links.year = accounts.year
    cross join {{ ref('stg_settings') }}
    -- The margin is for the rounding of sums.
    where cap_at_sales and accounts.sales > 0 and links.value > accounts.sales * (1 + 1e-12)
)

select
    too_large.year,
    too_large.seller,
    too_large.buyer,
    case when count(any_year.value) > 0 then 'above sales' else 'above sales in every year' end as rule,
    too_large.value as value_before,
    coalesce(max(any_year.value), too_large.sales) as value_after
from too_large
left join {{ ref('int_links_reported') }} as any_year
    on
        too_large.seller = any_year.seller
        and too_large.buyer = any_year.buyer
        and any_year.value <= too_large.sales
group by too_large.year, too_large.seller, too_large.buyer, too_large.value, too_large.sales
