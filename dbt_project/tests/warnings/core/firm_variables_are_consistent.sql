{{ config(severity='warn') }}

with oddities as (
    select variable, firm_id, 'have rows in one file that disagree, of which the larger stands' as oddity
    from {{ ref('stg_firm_variables') }}
    where coalesce(dropped_by, 'cell is in another row') = 'cell is in another row'
    group by variable, firm_id, year, file_id
    having min(value) < max(value) or min(label) < max(label)
    union all
    select variable, firm_id, 'are in the accounts only with other leading zeros' as oddity
    from {{ ref('firm_variables') }}
    where
        firm_id not in (select known.firm_id from {{ ref('int_firm_accounts') }} as known)
        and trim(leading '0' from firm_id) in (
            select trim(leading '0' from known.firm_id) from {{ ref('int_firm_accounts') }} as known
        )
)

select concat('Some firms (', count(distinct firm_id), ') with the variable ', variable, ' ', oddity, '.') as warning
from oddities
group by variable, oddity
