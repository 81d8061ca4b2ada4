-- Units of a currency for one dollar. A currency that was replaced at a fixed rate follows its successor: a
-- redenominated one in every year, and one that gave way to the euro from that year on.
with quoted as (
    select currency, year, median(per_usd) as per_usd, min(publisher) as source
    from {{ ref('int_exchange_rate_rows') }}
    where dropped_by is null
    group by currency, year
),

candidates as (
    select currency, year, per_usd, source, 1 as preference from quoted
    union all
    select distinct 'USD' as currency, year, 1 as per_usd, 'fixed' as source, 1 as preference from quoted
    union all
    select former.currency, year, per_usd * per_successor as per_usd, 'fixed' as source, 2 as preference
    from quoted
    inner join {{ ref('former_currencies') }} as former on quoted.currency = former.successor
    where successor != 'EUR' or year >= replaced_in
    union all
    select successor as currency, year, per_usd / per_successor as per_usd, 'fixed' as source, 3 as preference
    from quoted
    inner join {{ ref('former_currencies') }} using (currency)
    where successor != 'EUR' or year >= replaced_in
)

select currency, year, per_usd, source
from candidates
qualify row_number() over (partition by currency, year order by preference, per_usd) = 1
