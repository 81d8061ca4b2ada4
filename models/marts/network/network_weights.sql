-- A link's share of its firm's purchases or sales. The formula is in int_network_weights, beside this file.
select firms.firm_id, partners.firm_id as partner_id, {{ direction() }} as direction, weight
from {{ ref('int_network_weights') }} as links
inner join {{ ref('int_firm_numbers') }} as firms on links.firm = firms.firm
inner join {{ ref('int_firm_numbers') }} as partners on links.partner = partners.firm
where weight_year = (select base_year from {{ ref('study_settings') }})
