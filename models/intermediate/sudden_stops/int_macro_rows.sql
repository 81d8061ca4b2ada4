{{ config(materialized='table') }}

-- Editions differ in base year and are revised, so a country's series is taken whole from one: the user's own tables,
-- which count as one edition, or else the latest vintage. Splicing two would make a jump where they meet.
with compared as (
    select
        *,
        case
            when fault is not null then fault
            when min(value) over same_cell != max(value) over same_cell then 'file has two values'
        end as unfit
    from {{ ref('int_macro_cells') }}
    window same_cell as (partition by fault, file_id, country, code, year, month)
),

editions as (
    select
        *,
        dense_rank() over (
            partition by unfit, country, variable
            order by
                case when publisher = 'own' then 0 else 1 end asc,
                vintage desc,
                case when publisher != 'own' then file_id end desc,
                preference asc,
                code asc
        ) as edition
    from compared
),

-- A year of monthly regimes takes the one that held in most months, and of two such the later.
months as (
    select
        *,
        count(*) over same_value as months_held,
        max(month) over same_value as last_held
    from editions
    window same_value as (partition by unfit, edition, file_id, country, variable, year, value)
)

select
    file_id, country, year, variable, value, code, publisher, vintage, unit, is_group, edition,
    case
        when unfit is not null then unfit
        when edition > 1 then 'series is in a preferred edition'
        when row_number() over (
            partition by unfit, edition, country, variable, year
            order by file_id desc, months_held desc, last_held desc, month desc
        ) > 1 then case when month > 0 then 'months merged into a year' else 'cell is in another row' end
    end as dropped_by
from months
