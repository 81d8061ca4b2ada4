-- The recursion over distances is in int_distant_shocks, beside this file.
with distances as (
    select distinct distance from {{ ref('int_distant_shocks') }}
)

select
    firm_id,
    year,
    distance,
    coalesce(import_upstream, 0) as import_upstream,
    coalesce(import_downstream, 0) as import_downstream,
    coalesce(export_upstream, 0) as export_upstream,
    coalesce(export_downstream, 0) as export_downstream
from (select firm_id, year from {{ ref('firm_shocks') }}) as firms
cross join distances
left join {{ ref('int_distant_shocks') }} using (firm_id, year, distance)
