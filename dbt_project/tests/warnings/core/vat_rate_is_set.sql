{{ config(severity='warn') }}

select
    'Some links give tax for value, and were converted at 19%. Set `vat_rate` if yours differs, or to confirm it.'
        as warning
from {{ ref('stg_settings') }}
where tax_to_value and vat_rate is null and exists (
    select 1 from {{ ref('stg_firm_to_firm') }}
    where tax is not null
)
