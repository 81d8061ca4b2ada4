{{ config(materialized='table') }}

-- The currency of `firm_to_firm`: the setting, or else the commonest in `firms` that year, which follows a changeover.
with uses as (
    select year, currency, count(*) as firms from {{ ref('int_firm_accounts') }}
    where source = 'firms'
    group by year, currency
)

select year, coalesce(settings.given_currency, uses.currency) as currency
from uses
cross join {{ ref('stg_settings') }} as settings
qualify row_number() over (partition by year order by firms desc, uses.currency asc nulls last) = 1
