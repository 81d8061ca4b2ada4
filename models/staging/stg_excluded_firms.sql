{{ config(materialized='table') }}

-- Spans of years that do not overlap, so that a row is dropped once, for the first of its reasons in the alphabet.
-- The year 0 stands for a row without a year, which only a rule for every year takes.
with given as (
    select firm_id, year, reason from {{ source('raw', 'excluded_firms') }}
),

starts as (
    select firm_id, coalesce(year, 0) as from_year from given
    union distinct
    select firm_id, coalesce(year + 1, 0) as from_year from given
),

spans as (
    select *, lead(from_year, 1, 10000) over (partition by firm_id order by from_year) - 1 as to_year from starts
)

select firm_id as excluded_id, from_year, to_year, min(reason) as reason
from spans
inner join given using (firm_id)
where coalesce(year, from_year) = from_year
group by firm_id, from_year, to_year
union all
-- The ledger also lists a reason that never comes first. These rows match no firm.
select distinct null as excluded_id, null as from_year, null as to_year, reason from given
