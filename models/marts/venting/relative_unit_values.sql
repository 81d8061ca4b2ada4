-- Eq. D.1 to D.3, with weights that sum to one over the peers that have a unit value in the market and year.
with prices as (
    select
        country,
        partner as destination,
        coalesce(conversion.to_product, exports.product) as product,
        year,
        country = home as is_home,
        sum(value * coalesce(weight, 1)) as value,
        sum(value * coalesce(weight, 1)) / sum(quantity * coalesce(weight, 1)) as unit_value
    from {{ ref('int_peer_exports') }} as exports
    left join {{ ref('int_hs_conversion') }} as conversion
        on exports.revision = conversion.revision and exports.product = conversion.product
    cross join {{ ref('stg_settings') }}
    where quantity > 0 and partner not in ('WLD', 'ZZZ') and coalesce(weight, 1) > 0
    group by 1, 2, 3, 4, 5
),

fixed as (
    select country, destination, product, value as fixed_value from prices
    cross join {{ ref('stg_settings') }}
    where
        year = coalesce(peer_weights_year, (
            select min(earliest.year) from prices as earliest
            where not earliest.is_home
        ))
),

peers as (
    select
        destination,
        product,
        year,
        sum(fixed_value * unit_value) / sum(fixed_value) as by_fixed,
        sum(value * unit_value) / sum(value) as by_current
    from prices
    left join fixed using (country, destination, product)
    where not is_home
    group by destination, product, year
)

select
    destination,
    product,
    year,
    ln(unit_value / by_fixed) as fixed_weights,
    ln(unit_value / by_current) as current_weights
from prices
inner join peers using (destination, product, year)
where is_home
