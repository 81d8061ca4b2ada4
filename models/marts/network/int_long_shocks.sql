{{ config(materialized='table', schema='intermediate') }}

-- Yearly changes add up to the long one only if no year is missing.
select
    firm_id,
    long_start,
    long_end,
    sum(import_direct) as import_direct,
    sum(import_upstream) as import_upstream,
    sum(import_downstream) as import_downstream,
    sum(export_direct) as export_direct,
    sum(export_upstream) as export_upstream,
    sum(export_downstream) as export_downstream
from {{ ref('firm_shocks') }}
cross join (select long_start, long_end from {{ ref('network_settings') }}) as span
where year > long_start and year <= long_end
group by firm_id, long_start, long_end
having count(*) = long_end - long_start
