{{ config(severity='warn') }}

-- If some of these rows are buyers' reports, their links count twice.
with files as (
    select count(*) - count(reported_by) as unnamed
    from {{ source('raw', 'firm_to_firm') }}
    where not is_dropped
    group by file_id
    having count(reported_by) > 0
)

select
    concat(sum(unnamed), ' links have no `reported_by` where others do. They count as reported by the seller.')
        as warning
from files
having sum(unnamed) > 0
