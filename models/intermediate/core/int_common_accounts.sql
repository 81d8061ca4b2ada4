-- `real_accounts` in one currency for each source. Constant prices take the price year's rate: each year's own would
-- put the currency's moves into real growth. A row that has no rate stays in its own currency.
with accounts as (
    select
        accounts.*,
        common.currency as common_currency,
        at_its_prices.rate as real_rate,
        in_its_year.rate as current_rate
    from {{ ref('real_accounts') }} as accounts
    cross join (select max(price_year) as price_year from {{ ref('int_price_series') }}) as prices
    left join {{ ref('int_common_currencies') }} as common on accounts.source = common.source
    left join {{ ref('int_conversions') }} as in_its_year
        on {{ converts('in_its_year', 'accounts.currency', 'common.currency', 'accounts.year') }}
    left join {{ ref('int_conversions') }} as at_its_prices
        on {{ converts(
            'at_its_prices', 'accounts.currency', 'common.currency',
            'case when accounts.is_deflated then prices.price_year else accounts.year end'
        ) }}
)

select
    firm_id,
    year,
    source,
    country,
    industry,
    sector,
    case when real_rate is null then currency else common_currency end as currency,
    {% for amount in ['sales', 'value_added', 'materials', 'capital', 'wage_bill'] %}
    {{ amount }} * coalesce(real_rate, 1) as {{ amount }},
    {% endfor %}
    employment,
    material_share,
    is_deflated,
    coalesce(real_rate, 1) as real_rate,
    case when real_rate is null then 1 else current_rate end as current_rate,
    coalesce(real_rate is null and currency != common_currency, false) as lacks_rate
from accounts
