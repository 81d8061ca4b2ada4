{{ config(materialized='table') }}

-- The currency in which a source's firms are pooled: its commonest, or the euro if rates lead there. Only a register in
-- a single currency has no reason to leave it. Amadeus does, for the spillover estimator depends on the unit of money.
with uses as (
    select source, currency, count(*) as firm_years, count(*) over (partition by source) as currencies
    from {{ ref('int_firm_accounts') }}
    where currency is not null
    group by source, currency
),

commonest as (
    select * from uses
    qualify row_number() over (partition by source order by firm_years desc, currency asc) = 1
),

to_euros as (
    select distinct from_currency from {{ ref('int_conversions') }}
    where to_currency = 'EUR'
)

select
    source,
    case when (currencies > 1 or source = 'amadeus') and from_currency is not null then 'EUR' else currency end
        as currency
from commonest
left join to_euros on currency = from_currency
