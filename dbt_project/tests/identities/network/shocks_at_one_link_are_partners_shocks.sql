select firm_id, year
from {{ ref('firm_shocks') }} as near
inner join {{ ref('distant_shocks') }} as far using (firm_id, year)
where
    far.distance = 1
    and abs(near.import_upstream - far.import_upstream) + abs(near.import_downstream - far.import_downstream)
    + abs(near.export_upstream - far.export_upstream) + abs(near.export_downstream - far.export_downstream) > 1e-9
