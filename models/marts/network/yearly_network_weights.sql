select firms.firm_id, year, {{ direction() }} as direction, partners.firm_id as partner_id, weight, weight_year
from {{ ref('int_yearly_shares') }} as links
{{ with_ids('firm', 'partner') }}
