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

-- A sector's price is the mean over its divisions. An industry that names its division takes only that.
wanted as (
    select
        items.*,
        coalesce(divisions.division, '') as division,
        case when divisions.division is not null then left(sector, 1) end as section
    from (
        select * from industries
        union all
        select distinct industries.country, 'sector' as source, sectors.sector as industry, sectors.sector
        from industries
        cross join sectors
    ) as items
    left join {{ ref('wiod_sectors') }} as divisions using (sector)
    qualify rank() over (
        partition by country, source, industry order by coalesce(left(industry, 2) = divisions.division, false) desc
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
            when code = sector then 90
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
