{{ config(materialized='table') }}

{% set cell = 'fault, file_id, country, code, kind, year' %}

-- Each price index with the first rule that it fails. WIOD's accounts serve from either folder.
with given as (
    select 'deflators' as source, file_id, country, industry, year, variable, value, dropped_by
    from {{ ref('stg_deflators') }}
    union all
    select 'wiod_accounts' as source, file_id, country, industry, year, variable, value, dropped_by
    from {{ ref('int_industry_account_rows') }}
    where right(variable, 2) in ('_P', 'PI') or variable = 'IP_GFCF'
),

named as (
    select
        *,
        case
            when variable is null or variable in ('OUTPUT', 'GO_P', 'GO_PI') then 'output'
            when variable in ('VALUE_ADDED', 'VA_P', 'VA_PI') then 'value_added'
            when variable = 'MATERIALS' then 'materials'
            when variable in ('II_P', 'II_PI') then 'inputs'
            when variable = 'CAPITAL' then 'capital'
            when variable in ('GFCF_P', 'IP_GFCF') then 'investment'
        end as kind,
        -- Such a file is in ISIC Rev. 3, where 20 is wood and not chemicals.
        max(case when industry in ('AtB', '15t16') then 1 else 0 end) over (partition by file_id) = 1 as is_isic3
    from given
),

checked as (
    select
        source,
        file_id,
        coalesce(country, '') as country,
        case
            when upper(coalesce(industry, 'TOT')) in ('TOT', 'TOTAL') then ''
            when is_isic3 then coalesce(old_codes.sector, concat('ISIC 3: ', industry))
            else industry
        end as code,
        year,
        kind,
        value,
        case
            when dropped_by is not null then dropped_by
            when kind is null then 'not a price index'
            when year is null or not coalesce(value > 0, false) then 'no year or positive value'
            when country in ('ZZZ', 'GRP', 'WLD') then 'not a single country'
        end as fault
    from named
    left join {{ ref('wiod_2013_industries') }} as old_codes on named.industry = old_codes.code
)

select
    source,
    country,
    code,
    year,
    kind,
    value,
    case
        when fault is not null then fault
        -- Two files may have different base years, so a series is never pieced together.
        when dense_rank() over (partition by fault, country, code, kind order by source asc, file_id desc) > 1
            then 'series is in a later file'
        when min(value) over same_cell < max(value) over same_cell then 'conflicting values'
        when row_number() over (partition by {{ cell }} order by value) > 1 then 'identical row'
    end as dropped_by
from checked
window same_cell as (partition by {{ cell }})
