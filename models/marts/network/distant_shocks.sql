-- The equations are in int_firm_shocks, beside this file. A distance has rows if a shock gets that far.
with distances as (
    select distinct distance from {{ ref('int_firm_shocks') }}
    where is_reached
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
left join {{ ref('int_firm_shocks') }} using (firm_id, year, distance)
