-- Each firm's trade in the links' currency. The accounts come first, because they need no exchange rate.
select
    degrees.firm_id,
    degrees.year,
    degrees.purchases,
    degrees.network_sales,
    accounts.sales,
    accounts.materials,
    accounts.wage_bill,
    {% for flow in ['imports', 'exports'] %}
    coalesce(accounts.{{ flow }}, case when degrees.{{ flow }} = 0 then 0 else degrees.{{ flow }} * rates.rate end)
        as {{ flow }},
    coalesce(accounts.{{ flow }} is null and degrees.{{ flow }} != 0 and rates.rate is null, false)
    or coalesce(accounts.lacks_rate, false) as {{ flow }}_lack_rate,
    {% endfor %}
    (accounts.imports is null and degrees.imports > 0)
    or (accounts.exports is null and degrees.exports > 0) as uses_customs,
    rates.currency
from {{ ref('int_firm_degrees') }} as degrees
cross join {{ ref('stg_settings') }} as settings
left join {{ ref('int_register') }} as accounts on degrees.firm_id = accounts.firm_id and degrees.year = accounts.year
left join {{ ref('int_link_currencies') }} as links on degrees.year = links.year
left join {{ ref('customs_rates') }} as rates
    on
        degrees.year = rates.year
        and coalesce(links.currency, settings.given_currency, '') = coalesce(rates.currency, '')
