{{ config(materialized='table') }}

-- The currency of each country's prices. One that took the euro keeps its former currency here, which is the same money
-- before and after, while the euro was foreign to it before.
with countries as (
    select country from {{ ref('firm_panel') }}
    union distinct
    select home as country from {{ ref('stg_settings') }}
)

select
    present.country,
    coalesce(former.currency, present.currency) as currency,
    present.currency as present_currency,
    former.replaced_in as euro_since
from {{ ref('country_currencies') }} as present
left join {{ ref('former_currencies') }} as former on present.country = former.country and former.successor = 'EUR'
where present.country in (select countries.country from countries)
