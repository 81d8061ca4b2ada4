{{ config(materialized='table', schema='intermediate') }}

-- Each unit's shock in each period: the change in its value, in levels or in logs, or else the sum of its values in
-- the years after the start. A country without a row in some year has that year's value for all other countries, so
-- a preference that begins is a change from the general rate. With `missing = "zero"`, a unit that has a row at
-- neither end has a shock of 0. One that has a row at one end only has none.
with units as (
    select shock, code, place, max(cluster_label) as cluster_label
    from (
        select shock, code, place, cluster_label from {{ ref('stg_shock_values') }}
        union all
        select shock, code, place, null as cluster_label
        from {{ ref('int_study_shares') }}
        inner join {{ ref('stg_shocks') }} using (shock)
        where missing = 'zero' and code is not null and place is not null
    ) as both_kinds
    group by shock, code, place
),

periods as (
    select period, shock, start_year, year as end_year, change as kind, missing, winsorize
    from {{ ref('int_study_periods') }}
    inner join {{ ref('stg_shocks') }} using (shock)
),

needed as (
    select periods.*, held.year
    from periods
    left join (select distinct shock, year from {{ ref('stg_shock_values') }}) as held
        on
            periods.shock = held.shock
            and case
                when kind = 'none' then held.year > start_year and held.year <= end_year
                else held.year in (start_year, end_year)
            end
),

levels as (
    select
        needed.*,
        units.code,
        units.place,
        units.cluster_label,
        coalesce(own.year, general.year) as row_year,
        case when own.year is not null then own.value else general.value end as value
    from units
    inner join needed on units.shock = needed.shock
    left join {{ ref('stg_shock_values') }} as own
        on units.shock = own.shock and needed.year = own.year and units.code = own.code and units.place = own.place
    left join {{ ref('stg_shock_values') }} as general
        on
            units.shock = general.shock and needed.year = general.year
            and units.code = general.code and general.place = ''
),

{% set at_start = 'max(case when year = start_year then value end)' %}
{% set at_end = 'max(case when year = end_year then value end)' %}
changes as (
    select
        period,
        code,
        place,
        cluster_label,
        winsorize,
        count(row_year) > 0 as is_listed,
        case
            when missing = 'zero' and count(row_year) = 0 then 0
            when kind = 'difference' then {{ at_end }} - {{ at_start }}
            when kind = 'log' then {{ log_change(at_start, at_end) }}
            when count(value) = case when missing = 'zero' then count(row_year) else end_year - start_year end
                then sum(value)
        end as change
    from levels
    group by period, code, place, cluster_label, winsorize, kind, missing, start_year, end_year
),

ranked as (
    select
        *,
        row_number() over (partition by period, is_listed order by change) - 1 as rank,
        count(*) over (partition by period, is_listed) - 1 as last_rank
    from changes
    where change is not null
)

select period, code, place, cluster_label, {{ clipped('period, is_listed') }} as value
from ranked
