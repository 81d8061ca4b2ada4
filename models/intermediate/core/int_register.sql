-- The accounts that links are measured against, in the links' currency. Amadeus's are not: they cover few firms.
with accounts as (
    select accounts.*, {{ rate_between('accounts.currency', 'links.currency', 'conversions') }} as rate
    from {{ ref('int_firm_accounts') }} as accounts
    inner join {{ ref('int_link_currencies') }} as links on accounts.year = links.year
    left join {{ ref('int_conversions') }} as conversions
        on {{ converts('conversions', 'accounts.currency', 'links.currency', 'accounts.year') }}
    where accounts.source = 'firms'
)

select
    firm_id,
    year,
    industry,
    region,
    employment,
    {% for amount in ['sales', 'wage_bill', 'materials', 'capital', 'value_added', 'exports', 'imports'] %}
    {{ amount }} * rate as {{ amount }},
    {% endfor %}
    rate is null as lacks_rate
from accounts
