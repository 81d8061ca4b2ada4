{{ config(severity='warn') }}

select 'No stake in `ownership` is above 1. They must be per cent: set `scale = { stake = 100 }`.' as warning
from {{ ref('int_ownership_rows') }}
having max(stake) <= 1
