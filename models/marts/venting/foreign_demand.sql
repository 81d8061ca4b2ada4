-- Almunia et al., eq. H.1: a firm's export shares over the boom, times each destination's imports from everyone
-- but home.
with imports as (
    select is_baci, country, year, sum(value) as value
    from {{ ref('int_market_trade') }}
    cross join {{ ref('stg_settings') }}
    where flow = 'import' and months = 4095 and year between boom_start and boom_end
    group by is_baci, country, year
),

-- A destination counts if one publisher has it in every year. Comtrade comes before BACI.
complete as (
    select is_baci, country, row_number() over (partition by country order by is_baci) as choice
    from imports
    group by is_baci, country
    having count(*) = (select count(distinct covered.year) from imports as covered)
),

shares as (
    select firm_id, country, sum(value) / sum(sum(value)) over (partition by firm_id) as weight
    from {{ ref('firm_trade') }}
    cross join {{ ref('stg_settings') }}
    where flow = 'export' and year between boom_start and boom_end
    group by firm_id, country
)

select firm_id, year, sum(weight * value) as foreign_demand, sum(weight) as coverage
from shares
inner join complete using (country)
inner join imports using (is_baci, country)
where choice = 1
group by firm_id, year
