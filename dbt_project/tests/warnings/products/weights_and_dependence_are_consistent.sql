{{ config(severity='warn') }}

with conflicts as (
    select 'financial_dependence' as source from {{ ref('stg_financial_dependence') }}
    where coalesce(dropped_by, 'code is in another row') = 'code is in another row'
    group by file_id, level, code
    having min(dependence) < max(dependence)
    union all
    select 'sampling_weights' as source from {{ ref('stg_sampling_weights') }}
    where coalesce(dropped_by, 'firm and year are in another row') = 'firm and year are in another row'
    group by file_id, firm_id, year
    having min(weight) < max(weight)
)

select concat('Rows in one file of ', source, ' disagree (', count(*), ' keys), and the larger stands.') as warning
from conflicts
group by source
