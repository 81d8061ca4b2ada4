select firms.firm_id, partners.firm_id as partner_id, {{ direction() }} as direction, weight
from {{ ref('int_partner_shares') }} as links
{{ with_ids('firm', 'partner') }}
where weight_year = (select base_year from {{ ref('study_settings') }})
