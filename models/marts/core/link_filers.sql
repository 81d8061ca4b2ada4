-- Who counts as a filer is in int_filers, beside this file.
select year, firm_id from {{ ref('int_filers') }}
