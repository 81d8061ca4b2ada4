-- An Amadeus id starts with its country, and its industry may come in a side file.
select
    accounts.firm_id,
    accounts.year,
    coalesce(accounts.country, countries.country) as country,
    coalesce(accounts.industry, side_file.industry) as industry,
    accounts.region,
    accounts.sales,
    accounts.employment,
    accounts.wage_bill,
    accounts.materials,
    accounts.capital,
    accounts.value_added,
    accounts.exports,
    accounts.imports,
    accounts.currency,
    accounts.source
from {{ ref('int_firm_accounts') }} as accounts
left join {{ ref('countries') }} as countries
    on accounts.source = 'amadeus' and left(accounts.firm_id, 2) = countries.iso2
left join {{ ref('int_amadeus_industries') }} as side_file
    on accounts.source = 'amadeus' and accounts.firm_id = side_file.firm_id and side_file.dropped_by is null
