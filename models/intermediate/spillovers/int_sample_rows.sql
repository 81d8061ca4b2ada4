{{ config(materialized='table') }}

-- The last two rules, at either level of BACON: no outliers, and only runs of consecutive years.
with outliers as (
    select
        firm_id,
        year,
        max(case when not is_lenient then verdict end) as outlier,
        max(case when is_lenient then verdict end) as lenient_outlier
    from {{ ref('int_sample_outliers') }}
    where verdict != 'not judged'
    group by firm_id, year
),

judged as (
    select
        candidates.*,
        coalesce(dropped_by, outlier) as fault,
        coalesce(dropped_by, lenient_outlier) as lenient_fault
    from {{ ref('int_sample_candidates') }} as candidates
    left join outliers using (firm_id, year)
),

spells as (
    select *, {{ spell('fault') }} as spell, {{ spell('lenient_fault') }} as lenient_spell from judged
)

select
    firm_id,
    year,
    nominal_sales,
    employment,
    coalesce(fault, case when count(*) over (partition by firm_id, fault, spell) < spell_years then 'short spell' end)
        as dropped_by,
    lenient_fault is null and count(*) over (partition by firm_id, lenient_fault, lenient_spell) >= spell_years
        as in_lenient_sample
from spells
cross join {{ ref('stg_settings') }}
