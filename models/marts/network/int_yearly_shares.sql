{{ config(schema='intermediate') }}

select firm, year, is_upstream, partner, weight, weight_year
from {{ ref('int_partner_shares') }}
inner join {{ ref('int_weight_years') }} using (weight_year)
