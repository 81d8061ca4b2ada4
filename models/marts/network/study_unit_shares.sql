-- The shares are in int_study_shares, beside this file. What a firm has in an unknown unit is not here.
select shock, weight_year, firm_id, nullif(code, '') as code, nullif(place, '') as place, share
from {{ ref('int_study_shares') }}
where code is not null and place is not null
