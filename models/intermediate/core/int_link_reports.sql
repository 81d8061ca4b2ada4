{{ config(materialized='table', tags='by_year') }}

-- What each side reported for a pair in a year, net of credit notes.
with sums as (
    select
        year,
        sellers.firm as seller,
        buyers.firm as buyer,
        count(*) as reports,
        sum(case when is_from_buyer then 0 else credited end) as seller_credit,
        sum(case when is_from_buyer then credited else 0 end) as buyer_credit,
        sum(abs(gross) + abs(credited)) as turnover,
        sum(case when not is_from_buyer then gross - credited end) as by_seller,
        sum(case when is_from_buyer then gross - credited end) as by_buyer
    from {{ ref('int_declarations') }}
    left join {{ ref('int_firm_numbers') }} as sellers on seller_id = sellers.firm_id
    left join {{ ref('int_firm_numbers') }} as buyers on buyer_id = buyers.firm_id
    where dropped_by is null
    group by year, sellers.firm, buyers.firm
)

select
    year,
    seller,
    buyer,
    reports,
    seller_credit,
    buyer_credit,
    by_seller,
    by_buyer,
    {{ is_positive('by_seller', 'turnover') }} as seller_counts,
    {{ is_positive('by_buyer', 'turnover') }} as buyer_counts
from sums
