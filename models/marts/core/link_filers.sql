select year, firm_id from {{ ref('int_filers') }}
