{{ config(materialized='table') }}

-- The currency of each country's prices. One that took the euro keeps its former currency here, which is the same money
-- before and after, while the euro was foreign to it before.
with used as (
    select distinct coalesce(accounts.country, settings.home) as country, accounts.source, accounts.currency
    from {{ ref('firm_panel') }} as accounts
    cross join {{ ref('stg_settings') }} as settings
)

select
    present.country,
    coalesce(former.currency, present.currency) as currency,
    former.replaced_in as euro_since,
    former.per_successor as per_euro,
    -- A register that is in euros throughout has had its earlier years restated at the legal rate.
    bool_or(used.source = 'firms' and used.currency is not distinct from 'EUR')
    and not bool_or(used.source = 'firms' and coalesce(used.currency = former.currency, true)) as is_restated
from {{ ref('country_currencies') }} as present
inner join used on present.country = used.country
left join {{ ref('former_currencies') }} as former on present.country = former.country and former.successor = 'EUR'
group by present.country, present.currency, former.currency, former.replaced_in, former.per_successor
