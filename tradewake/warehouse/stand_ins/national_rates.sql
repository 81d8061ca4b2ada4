-- Earlier releases took a country's accounts to be in its national currency, unless they were in several.
select distinct
    source,
    coalesce(country, home) as country,
    currency,
    year,
    cast(null as varchar) as national_currency,
    case when count(distinct currency) over (partition by coalesce(country, home)) < 2 then 1.0::double end as rate,
    'not named' as basis
from firm_panel
cross join study_settings
