-- A firm's links that survive a year are those that are not new in the next.
select this.firm_id, this.year, this.direction
from {{ ref('link_dynamics') }} as this
left join {{ ref('link_dynamics') }} as later
    on this.firm_id = later.firm_id and this.direction = later.direction and this.year + 1 = later.year
where abs(this.links * this.survival - coalesce(later.links * (1 - later.creation), 0)) > 1e-6
