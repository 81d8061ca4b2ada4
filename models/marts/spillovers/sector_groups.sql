with positions as (
    select
        industry as sector,
        avg(case when measure = 'pooled' then upstreamness end) as pooled_upstreamness,
        avg(case when measure = 'domestic' and array_contains(pooled_countries, country) then upstreamness end)
            as mean_upstreamness
    from {{ ref('int_upstreamness') }}
    cross join {{ ref('stg_settings') }}
    group by industry
),

accounts as (
    select
        country,
        industry,
        year,
        max(case when variable = 'CAP' then value end) as capital,
        max(case when variable = 'EMPE' then value end) as employees
    from {{ ref('industry_accounts') }}
    cross join {{ ref('stg_settings') }}
    where array_contains(pooled_countries, country) and industry != 'TOT'
    group by country, industry, year
),

-- The accounts are in each country's own currency, so only ratios can be averaged.
relative as (
    select
        industry,
        'AtB' in (select coded.industry from accounts as coded) as has_old_codes,
        capital / employees / nullif(sum(capital) over economy / sum(employees) over economy, 0) as intensity
    from accounts
    where employees > 0 and capital is not null
    window economy as (partition by country, year)
),

intensities as (
    select coalesce(old_codes.sector, industry) as sector, avg(intensity) as capital_intensity
    from relative
    left join {{ ref('wiod_2013_industries') }} as old_codes on industry = old_codes.code and has_old_codes
    group by coalesce(old_codes.sector, industry)
)

select
    sector,
    is_sampled,
    array_contains(downstream_sectors, sector) as is_downstream,
    array_contains(low_tech_sectors, sector) as is_low_tech,
    array_contains(labour_intensive_sectors, sector) as is_labour_intensive,
    pooled_upstreamness,
    mean_upstreamness,
    capital_intensity
from positions
inner join {{ ref('int_sampled_sectors') }} using (sector)
left join intensities using (sector)
cross join {{ ref('stg_settings') }}
