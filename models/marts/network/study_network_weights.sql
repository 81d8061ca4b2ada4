-- As `network_weights`, in the years that weigh a [[shock]]. They are in int_study_network_weights, beside this file.
select weight_year, firms.firm_id, {{ direction() }} as direction, partners.firm_id as partner_id, weight
from {{ ref('int_study_network_weights') }} as links
inner join {{ ref('int_firm_numbers') }} as firms on links.firm = firms.firm
inner join {{ ref('int_firm_numbers') }} as partners on links.partner = partners.firm
