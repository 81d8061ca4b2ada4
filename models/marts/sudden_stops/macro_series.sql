select
    country,
    variable,
    max(code) as code,
    max(publisher) as publisher,
    max(vintage) as vintage,
    max(unit) as unit,
    max(file_id) as file_id,
    min(year) as first_year,
    max(year) as last_year,
    count(*) as years
from {{ ref('int_macro_rows') }}
where dropped_by is null
group by country, variable
