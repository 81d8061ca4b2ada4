{{ config(severity='warn') }}

-- Only a study with `regions` hears of these. Regions that do not meet are in `file_checks`.
with regions as (
    select * from {{ ref('region_instruments') }}
),

firm_years as (
    select * from {{ ref('int_venting_firm_years') }}
),

faults as (
    select 'firms' as what, firm_id as id, region as example, 'have no region' as fault from firm_years
    where region is null
    union all
    select
        'regions' as what,
        region as id,
        region as example,
        concat('are no other region', chr(39), 's market, because each ', status) as fault
    from regions
    where status != 'complete'
    union all
    select 'regions' as what, region as id, region as example, 'have rows in one file that disagree' as fault
    from {{ ref('stg_regions') }}
    where dropped_by is null
    group by region, year, file_id
    having min(population) < max(population) or min(vehicles) < max(vehicles) or min(latitude) < max(latitude)
    union all
    select
        'firms' as what,
        firm_id as id,
        null as example,
        'have years with unknown exports, which are left out unless you set `blank_exports_are_zero`' as fault
    from firm_years
    where left_out = 'exports are unknown'
)

select
    concat(
        'Some ', what, ' (', count(distinct id), ') ', fault,
        case when min(example) is null then '' else concat('; one such region is ', min(example)) end, '.'
    ) as warning
from faults
where exists (select 1 from regions)
group by what, fault
