-- Each year of shocks takes the shares of its weight year. The formula is in int_network_weights, beside this file.
select firms.firm_id, year, {{ direction() }} as direction, partners.firm_id as partner_id, weight, weight_year
from {{ ref('int_network_weights') }} as links
inner join {{ ref('int_weight_years') }} using (weight_year)
inner join {{ ref('int_firm_numbers') }} as firms on links.firm = firms.firm
inner join {{ ref('int_firm_numbers') }} as partners on links.partner = partners.firm
