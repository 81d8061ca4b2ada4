{{ config(severity='warn') }}

select
    concat(
        count(*), ' rows have negative credit notes, which add to their link. If your files write them with a minus, ',
        'set `scale = { credit_notes = -1 }`.'
    ) as warning
from {{ ref('stg_firm_to_firm') }}
where credit_notes < 0 and dropped_by is null
having count(*) > 0
