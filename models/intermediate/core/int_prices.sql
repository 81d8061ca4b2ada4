{{ config(materialized='table') }}

-- The closest series of each kind, for the firms' industries and for the sectors that supply them.
with series as (
    select distinct country, code, kind, first_division, last_division, first_section, last_section
    from {{ ref('int_price_series') }}
    where price is not null
),

industries as (
    select distinct country, source, coalesce(industry, '') as industry, sector
    from {{ ref('int_placed_accounts') }}
    where exists (select 1 from series)
),

sectors as (
    select sector from {{ ref('wiod_sectors') }}
    union distinct
    select industry as sector from {{ ref('int_io_industries') }}
),

items as (
    select
        industries.*,
        left(trim(leading 'ABCDEFGHIJKLMNOPQRSTU' from upper(industry)), 2) as own_division,
        source = 'amadeus' or industry_codes is not null as is_nace
    from industries
    cross join {{ ref('stg_settings') }}
    union all
    select distinct
        industries.country,
        'sector' as source,
        sectors.sector as industry,
        sectors.sector,
        '' as own_division,
        false as is_nace
    from industries
    cross join sectors
),

-- A sector's price is the mean over its divisions. An industry that names its division takes only that, also where the
-- study's sectors are not WIOD's.
wanted as (
    select
        items.country,
        items.source,
        items.industry,
        items.sector,
        coalesce(divisions.division, named.division, '') as division,
        coalesce(divisions.section, named.section) as section,
        coalesce(own_division = divisions.division, false) as names_its_division
    from items
    left join {{ ref('wiod_sectors') }} as divisions on items.sector = divisions.sector
    left join {{ ref('wiod_sectors') }} as named on items.is_nace and items.own_division = named.division
    qualify rank() over (
        partition by items.country, items.source, items.industry
        order by coalesce(own_division = divisions.division, false) desc
    ) = 1
),

distances as (
    select
        wanted.*,
        series.country as series_country,
        series.code,
        series.kind,
        case
            when code = '' then 400
            when code = industry then 0
            when source != 'sector' and position(replace(code, '.', '') in replace(industry, '.', '')) = 1
                then 50 - length(code)
            -- WIOD's code for a sector is a range like any other, and a narrower one comes first.
            when code = sector and not names_its_division then 90
            when division between first_division and last_division
                then 100 + cast(last_division as integer) - cast(first_division as integer)
            when section between first_section and last_section then 200 + ascii(last_section) - ascii(first_section)
        end as distance
    from wanted
    inner join series on series.country in (wanted.country, '')
),

closest as (
    select * from distances
    where distance is not null
    qualify row_number() over (
        partition by country, source, industry, division, kind order by series_country desc, distance asc, code asc
    ) = 1
),

counted as (
    select *, count(*) over (partition by country, source, industry, kind) as parts from closest
)

select counted.country, source, industry, sector, counted.kind, prices.year, avg(prices.price) as price
from counted
inner join {{ ref('int_price_series') }} as prices
    on counted.series_country = prices.country and counted.code = prices.code and counted.kind = prices.kind
group by counted.country, source, industry, sector, counted.kind, prices.year, parts
having count(*) = parts
