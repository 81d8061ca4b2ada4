{{ config(materialized='table', schema='intermediate') }}

{% set cell = 'source, file_id, year, side, field' %}

-- A file that stands apart from its own source may be the only one that agrees with another source. Its two errors then
-- cancel, and the other files are the ones to scale.
with units as (
    select
        *,
        sum(case when is_own then exponent else 0 end) over same
        + min(case when is_own then 0 else exponent end) over same as net_exponent
    from (
        select {{ cell }}, 'its other files and years' as other, true as is_own, level as ratio, items, exponent
        from {{ ref('int_unit_jumps') }}
        union all
        select {{ cell }}, other, false as is_own, ratio, items, exponent from {{ ref('int_unit_comparisons') }}
    ) as both_kinds
    window same as (partition by {{ cell }})
),

-- Only the regions that the analysis takes count: a firm's region in `firm_variables` replaces that of its accounts.
located as (
    select distinct firm_id, region from {{ ref('int_venting_firm_years') }}
    where exists (select 1 from {{ ref('int_regions') }})
),

places as (
    select distinct source, file_id, year, 'region' as field, region
    from {{ ref('int_account_rows') }}
    inner join located using (firm_id, region)
    where dropped_by is null
    union all
    select distinct 'firm_variables' as source, file_id, year, 'label' as field, region
    from {{ ref('stg_firm_variables') }} as variables
    inner join located on variables.firm_id = located.firm_id and variables.label = located.region
    where dropped_by is null and variable = 'region'
    {% for column in ['origin', 'destination'] %}
    union all
    select distinct 'shipments' as source, file_id, year, '{{ column }}' as field, {{ column }} as region
    from {{ ref('stg_shipments') }}
    where dropped_by is null and {{ column }} is not null and exists (select 1 from {{ ref('int_regions') }})
    {% endfor %}
),

regions as (
    select
        source, file_id, year, field,
        count(*) as regions,
        count(known.region) as known_regions,
        min(case when known.region is null and alike.region is not null then concat(
            'that `regions` spells with other leading zeros; one such region is ', places.region,
            ', there ', alike.region
        ) end) as respelt,
        min(case when known.region is null then places.region end) as unknown
    from places
    left join {{ ref('int_regions') }} as known on places.region = known.region
    left join (
        select trim(leading '0' from region) as bare, min(region) as region from {{ ref('int_regions') }}
        group by 1
    ) as alike on trim(leading '0' from places.region) = alike.bare
    group by source, file_id, year, field
),

checks as (
    select {{ cell }}, check_name, other, measure, counted, is_alarm, cast(null as double) as scale, detail
    from {{ ref('int_id_checks') }}
    union all
    select {{ cell }}, check_name, '' as other, measure, counted, is_alarm, scale, detail
    from {{ ref('int_field_checks') }}
    union all
    select
        {{ cell }}, 'change' as check_name, 'the file or year before' as other, power(10, change) as measure,
        changes as counted, false as is_alarm, null as scale, null as detail
    from {{ ref('int_unit_jumps') }}
    where changes > 0
    union all
    select
        {{ cell }}, 'units' as check_name, other, power(10, ratio) as measure, items as counted,
        exponent != 0 and abs(net_exponent) >= 2 as is_alarm, power(10, -net_exponent) as scale, null as detail
    from units
    union all
    select
        source, file_id, year, '' as side, field, 'regions in common' as check_name, 'regions' as other,
        known_regions / regions as measure, regions as counted, known_regions < regions as is_alarm, null as scale,
        coalesce(respelt, 'that are not in `regions`; one such region is ' || unknown) as detail
    from regions
)

select
    {{ cell }},
    check_name,
    other,
    cast(measure as double) as measure,
    cast(counted as bigint) as counted,
    is_alarm,
    case when is_alarm then scale end as scale,
    case when is_alarm then detail end as detail
from checks
