{{ config(materialized='table', schema='intermediate') }}

-- Merlevede and Theodorakopoulos (2021), section 4.
with sector_prices as (
    select country, sector, year, price from {{ ref('int_prices') }}
    where source = 'sector' and kind = 'output'
),

nearest_tables as (
    select years.country, years.year, min_by(tables.year, abs(tables.year - years.year + 0.1)) as table_year
    from (select distinct sector_prices.country, sector_prices.year from sector_prices) as years
    inner join {{ ref('int_io_tables') }} as tables on years.country = tables.country
    group by years.country, years.year
),

inputs as (
    select tables.country, tables.year, to_industry as sector, domestic + imported as used, prices.price
    from nearest_tables as tables
    inner join {{ ref('int_io_flows') }} as flows on tables.country = flows.country and tables.table_year = flows.year
    left join sector_prices as prices
        on tables.country = prices.country and tables.year = prices.year and flows.from_industry = prices.sector
    where domestic + imported > 0
),

-- Materials cost what the sector's inputs sell for, where most of those have a price.
input_prices as (
    select country, sector, year, sum(used * price) / sum(case when price is not null then used end) as of_inputs
    from inputs
    group by country, sector, year
    having sum(case when price is not null then used else 0 end) >= sum(used) / 2
),

machinery_prices as (
    select country, year, avg(price) as of_machinery from sector_prices
    where sector in ('C26', 'C27', 'C28', 'C29', 'C30')
    group by country, year
    having count(*) = 5
),

own_prices as (
    select
        country,
        source,
        industry,
        sector,
        {% for kind in ['output', 'value_added', 'materials', 'inputs', 'capital', 'investment'] %}
        max(case when kind = '{{ kind }}' then price end) as own_{{ kind }},
        {% endfor %}
        year
    from {{ ref('int_prices') }}
    where source != 'sector'
    group by country, source, industry, sector, year
)

select
    country,
    source,
    industry,
    year,
    own_output as output,
    {{ first_series(['own_value_added', 'own_output']) }} as value_added,
    {{ first_series(['own_materials', 'of_inputs', 'own_inputs', 'own_output']) }} as materials,
    {{ first_series(['own_capital', 'of_machinery', 'own_investment', 'own_output']) }} as capital
from own_prices
left join input_prices using (country, sector, year)
left join machinery_prices using (country, year)
window whole_series as (partition by country, source, industry)
