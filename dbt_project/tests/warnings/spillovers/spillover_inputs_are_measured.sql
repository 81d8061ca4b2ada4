{{ config(severity='warn') }}

select
    concat(
        'Upstreamness does not converge for ', count(*), ' industries, and is null there. The first is in ',
        min(concat(country, ' ', year)), '. Their intermediate sales exceed their output; check the table.'
    ) as warning
from {{ ref('int_upstreamness') }}
where not has_settled
having count(*) > 0
union all
select
    concat(
        'BACON drops ', round(100 * count(*) / max(candidates.total)), '% of the rows that reach it in ',
        '`spillover_sample`, too many to be outliers. Lower `bacon_level` under [spillovers], or set it to 0.'
    ) as warning
from {{ ref('int_sample_rows') }}
cross join (
    select count(*) as total from {{ ref('int_sample_candidates') }}
    where dropped_by is null
) as candidates
where dropped_by like 'outlier%'
having count(*) > max(candidates.total) / 4
union all
select
    concat(
        'BACON cannot judge ', count(distinct concat(firm_id, '|', year)), ' rows of `spillover_sample`, which are ',
        'kept. Their sector has too few rows, or a variable that does not vary.'
    ) as warning
from {{ ref('int_sample_outliers') }}
where verdict = 'not judged' and not is_lenient
having count(*) > 0
