{{ config(materialized='table', schema='intermediate') }}

-- The input-output sector of each industry in the accounts.
with industries as (
    select distinct source, industry, replace(industry, '.', '') as digits
    from {{ ref('firm_panel') }}
    where industry is not null
),

-- The user's table comes first, and in it the longest code that starts the industry's.
listed as (
    select distinct
        industries.source,
        industries.industry,
        sectors.sector,
        rank() over (
            partition by industries.source, industries.industry order by length(replace(sectors.industry, '.', '')) desc
        ) as closeness
    from industries
    inner join {{ ref('stg_sectors') }} as sectors
        on position(replace(sectors.industry, '.', '') in industries.digits) = 1
    where sectors.dropped_by is null
),

by_user as (
    select source, industry, sector, count(*) over (partition by source, industry) as sectors
    from listed
    where closeness = 1
),

-- Huneeus (2020), appendix F.8: sectors that share an industry cannot be told apart, and are left out.
shared_sectors as (
    select distinct sector from by_user
    where sectors > 1
),

candidates as (
    select
        industries.source,
        industries.industry,
        coalesce(min(by_user.sector), min(own_codes.industry), min(divisions.sector)) as sector
    from industries
    cross join {{ ref('stg_settings') }}
    left join by_user on industries.source = by_user.source and industries.industry = by_user.industry
    left join (select distinct tables.industry from {{ ref('int_io_industries') }} as tables) as own_codes
        on industries.industry = own_codes.industry
    -- Amadeus gives four digits of NACE Rev. 2, so three have lost their zero.
    left join {{ ref('wiod_sectors') }} as divisions
        on
            (industries.source = 'amadeus' or industry_codes is not null)
            and divisions.division = case
                when industries.source = 'amadeus' and industries.industry = digits and length(digits) = 3
                    then concat('0', left(digits, 1))
                else left(trim(leading 'ABCDEFGHIJKLMNOPQRSTU' from upper(digits)), 2)
            end
    group by industries.source, industries.industry
)

select source, industry, case when shared_sectors.sector is null then candidates.sector end as sector
from candidates
left join shared_sectors on candidates.sector = shared_sectors.sector
