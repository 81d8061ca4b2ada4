{{ config(severity='warn') }}

with late_land as (
    select region from {{ ref('int_region_rows') }}
    cross join {{ ref('stg_settings') }}
    where buildable_ratio is not null
    group by region, boom_end
    having min(coalesce(year, 0)) > boom_end
),

codes as (
    select sector, year, left(sector, sector_digits) as whole_sector
    from {{ ref('stg_sector_imports') }}
    cross join {{ ref('stg_settings') }}
    where dropped_by is null
),

nested as (
    select total.sector from codes as total
    inner join codes as part on total.year = part.year and total.whole_sector = part.whole_sector
    where length(part.sector) > length(total.sector) and left(part.sector, length(total.sector)) = total.sector
)

select
    concat(
        'Some regions (', count(*), ') have a `buildable_ratio` only after the boom, when the slump may have shaped ',
        'it. Do not use `land_iv`, or load an earlier year.'
    ) as warning
from late_land
having count(*) > 0
union all
select
    concat(
        'Some codes in `sector_imports`, such as ', min(sector), ', stand beside their own finer codes. All are ',
        'added up, so imports may count twice. Keep one level.'
    ) as warning
from nested
having count(*) > 0
