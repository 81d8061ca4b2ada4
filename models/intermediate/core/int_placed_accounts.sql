-- The accounts with their sector. A firm without a country is at home.
select
    accounts.firm_id,
    accounts.year,
    accounts.source,
    coalesce(accounts.country, settings.home, '') as country,
    accounts.industry,
    sectors.sector,
    accounts.currency,
    accounts.sales,
    accounts.value_added,
    accounts.materials,
    accounts.capital,
    accounts.wage_bill,
    accounts.employment
from {{ ref('firm_panel') }} as accounts
left join {{ ref('industry_sectors') }} as sectors
    on accounts.source = sectors.source and accounts.industry = sectors.industry
cross join {{ ref('stg_settings') }} as settings
