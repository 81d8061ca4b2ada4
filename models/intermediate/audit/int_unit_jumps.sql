{{ config(materialized='table') }}

{% set cell = 'source, file_id, year, side, field' %}

-- Which files and years are in other units than the same items' other files and years. All ratios are logs to base 10.
with steps as (
    select
        {{ cell }},
        last_file_id,
        last_year,
        count(*) as items,
        median(change) as in_total,
        median(change_per_row) as per_row,
        avg(case when change_per_row > 1 then 1 when change_per_row < -1 then -1 else 0 end) as agreement,
        max(change_per_row) - min(change_per_row) as spread
    from {{ ref('int_file_amounts') }}
    where change is not null
    group by {{ cell }}, last_file_id, last_year
),

-- A month beside a year changes the total alone, and invoices beside their sums the amount per row alone. A change of
-- units changes both, at least fiftyfold, and for most items at least tenfold. So can many years of inflation.
jumps as (
    select
        {{ cell }},
        last_file_id,
        last_year,
        case
            when abs(in_total - 3 * round(in_total / 3)) < abs(per_row - 3 * round(per_row / 3)) then in_total
            else per_row
        end as jump
    from steps
    where
        in_total * per_row > 0 and abs(agreement) >= 0.75
        and least(abs(in_total), abs(per_row)) > case when year - last_year > 1 then 2.5 else 1.7 end
        and (items >= 5 or (items >= case when source = 'macro' then 1 else 3 end and spread < 0.5))
),

histories as (
    select *, concat_ws('|', source, side, field, role, cast(amount > 0 as string), item) as series
    from {{ ref('int_file_amounts') }}
    inner join (select distinct source, side, field from jumps) as jumping using (source, side, field)
),

-- Each item's history adds up the jumps that it passes. Its usual level is the median, and of two the higher.
levels as (
    select
        amounts.*,
        sum(coalesce(jump, 0)) over history as level,
        sum(coalesce(round(jump), 0)) over history as exponent,
        count(*) over (partition by series) as length
    from histories as amounts
    left join jumps
        on
            amounts.source = jumps.source and amounts.side = jumps.side and amounts.field = jumps.field
            and amounts.file_id = jumps.file_id and amounts.year is not distinct from jumps.year
            and amounts.last_file_id = jumps.last_file_id and amounts.last_year is not distinct from jumps.last_year
    window history as (partition by series order by amounts.year nulls first, amounts.file_id)
),

placed as (
    select
        *,
        row_number() over (partition by series order by exponent, level) = floor(length / 2) + 1 as is_usual,
        length = max(length) over (partition by {{ cell }}) as is_longest
    from levels
),

-- The longest histories speak for a file, since an entrant has not seen the earlier jumps.
offsets as (
    select {{ cell }}, median(level) as level, round(median(exponent)) as exponent
    from (
        select
            {{ cell }},
            is_longest,
            level - max(case when is_usual then level end) over (partition by series) as level,
            exponent - max(case when is_usual then exponent end) over (partition by series) as exponent
        from placed
    ) as from_usual
    where is_longest
    group by {{ cell }}
),

cells as (
    select {{ cell }}, count(*) as items, count(change) as changes, median(change) as change
    from {{ ref('int_file_amounts') }}
    group by {{ cell }}
)

select
    cells.*,
    case when abs(exponent) >= 2 then level else 0 end as level,
    case when abs(exponent) >= 2 then exponent else 0 end as exponent
from cells
left join offsets
    on
        cells.source = offsets.source and cells.side = offsets.side and cells.field = offsets.field
        and cells.file_id = offsets.file_id and cells.year is not distinct from offsets.year
