{{ config(severity='warn') }}

with stops as (
    select * from {{ ref('sudden_stops') }}
)

select 'Every country with a reversal counts as small. Give GDP in dollars and population in people.' as warning
from {{ ref('flow_reversals') }}
where dropped_by is distinct from 'outside the years'
having count(*) > 0 and count(*) = count(case when dropped_by = 'small country' then 1 end)
union all
select 'No reversal of capital flows can count as a sudden stop without real GDP per head. Add it.' as warning
from {{ ref('flow_reversals') }}
having count(*) > 0 and count(lowest_growth) = 0
union all
select
    concat(
        'Some sudden stops (', count(*), ') have only a coarse regime, which counts currency unions as hard pegs and ',
        'managed floats as soft pegs. Add the fine classification.'
    ) as warning
from stops
where regime_basis = 'coarse'
having count(*) > 0
union all
select
    concat(
        'The sudden stops of ', this.country, ' that start in ', this.start_year, ' and ', later.start_year,
        ' overlap. Correct the list.'
    ) as warning
from stops as this
inner join stops as later
    on this.country = later.country and later.start_year between this.start_year + 1 and this.end_year
union all
select concat('Some listed sudden stops (', count(*), ') are left out: ', dropped_by, '.') as warning
from {{ ref('stg_macro_episodes') }}
where dropped_by in ('no country or year', 'ends before it starts')
group by dropped_by
