-- A rate without a partner, or for the world, holds for every partner.
select
    file_id,
    year,
    reporter,
    nullif(country, 'WLD') as partner,
    left(product, 6) as product,
    product as tariff_line,
    coalesce(nullif(revision, 0), {{ revision_in_force('year') }}) as revision,
    duty,
    rate,
    coalesce(
        {{ common_drop_reason() }},
        case
            when year is null or product is null or product = 'TOTAL' then 'no year or product'
            when rate is null then 'no rate'
            when duty = 'bound' then 'bound rate'
            when country in ('GRP', 'ROW', 'TOT', 'ZZZ') or reporter in ('GRP', 'ROW', 'TOT', 'ZZZ', 'WLD')
                then 'group of countries'
        end
    ) as dropped_by
from {{ source('raw', 'tariffs') }}
