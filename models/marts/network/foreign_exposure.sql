-- The Leontief sum is in int_total_exposure, beside this file.
select
    firm_id,
    year,
    max(case when direction = 'upstream' then direct end) as import_share_direct,
    max(case when direction = 'upstream' then total end) as import_share_total,
    max(case when direction = 'downstream' then direct end) as export_share_direct,
    max(case when direction = 'downstream' then total end) as export_share_total
from {{ ref('int_total_exposure') }}
group by firm_id, year
