-- A price index is in its country's currency. So an amount in another goes there at the year's rate, is deflated, and
-- comes back at the rate of the price year.
with priced as (
    select distinct country from {{ ref('int_price_series') }}
),

accounts as (
    select
        accounts.*,
        accounts.country in (select priced.country from priced)
        or '' in (select priced.country from priced) as is_deflated,
        rates.to_constant_rate
    from {{ ref('int_placed_accounts') }} as accounts
    inner join {{ ref('int_national_rates') }} as rates
        on
            accounts.source = rates.source and accounts.country = rates.country
            and coalesce(accounts.currency, '') = rates.currency and accounts.year = rates.year
),

deflated as (
    select
        accounts.*,
        {% for amount, index in [
            ('sales', 'output'), ('value_added', 'value_added'), ('materials', 'materials'), ('capital', 'capital'),
            ('wage_bill', 'output')
        ] %}
        accounts.{{ amount }} / case when is_deflated then prices.{{ index }} / to_constant_rate else 1 end
            as real_{{ amount }},
        {% endfor %}
        accounts.materials / nullif(accounts.sales, 0) as material_share
    from accounts
    left join {{ ref('price_indices') }} as prices
        on
            accounts.country = prices.country and accounts.source = prices.source
            and coalesce(accounts.industry, '') = prices.industry and accounts.year = prices.year
)

select
    firm_id,
    year,
    source,
    nullif(country, '') as country,
    industry,
    sector,
    currency,
    real_sales as sales,
    case when value_added is null then real_sales - real_materials else real_value_added end as value_added,
    real_materials as materials,
    real_capital as capital,
    real_wage_bill as wage_bill,
    employment,
    material_share,
    is_deflated
from deflated
