{{ config(tags='portable') }}

-- Benguria, Matsumoto and Saffie (2021), figure 5: Q = (market equity + debt) / book equity.
with listed as (
    select
        firm_id,
        year,
        max(case when variable = 'market_equity' then value end) as market_equity,
        max(case when variable = 'debt' then value end) as debt,
        max(case when variable = 'book_equity' then value end) as book_equity
    from {{ ref('firm_variables') }}
    where year is not null
    group by firm_id, year
)

select
    firm_id,
    year,
    market_equity,
    debt,
    book_equity,
    case when market_equity > 0 and debt >= 0 and book_equity > 0 then (market_equity + debt) / book_equity end
        as tobins_q
from listed
where market_equity is not null
