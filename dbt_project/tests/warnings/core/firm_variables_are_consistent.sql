{{ config(severity='warn') }}

with conflicts as (
    select variable, firm_id from {{ ref('stg_firm_variables') }}
    where coalesce(dropped_by, 'cell is in another row') = 'cell is in another row'
    group by variable, firm_id, year, file_id
    having min(value) < max(value) or min(label) < max(label)
)

select
    concat(
        'Some firms (', count(distinct firm_id), ') with the variable ', variable,
        ' have rows in one file that disagree, of which the larger stands.'
    ) as warning
from conflicts
group by variable
