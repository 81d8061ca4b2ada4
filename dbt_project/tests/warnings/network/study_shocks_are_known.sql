{{ config(severity='warn') }}

with blocks as (
    select *, concat('[[shock]] "', shock, '": ') as prefix from {{ ref('study_shock_settings') }}
),

-- Over the firms that have a share, in the years that regressions can use.
years as (
    select shock, year, sum(study_direct_known) / sum(study_direct_known + study_direct_missing) as share
    from {{ ref('int_study_shocks') }}
    where not is_long and study_direct_known + study_direct_missing > 0 and start_year >= weight_year
    group by shock, year
),

coverage as (
    select shock, avg(share) as mean, min(share) as lowest, min_by(year, round(share, 6) * 1e10 + year) as worst_year
    from years
    group by shock
),

weight_years as (
    select distinct shock, weight_year from {{ ref('int_study_periods') }}
),

link_years as (
    select distinct year from {{ ref('int_link_totals') }}
)

select
    concat(
        prefix, 'Only ', round(100 * mean, 1), '% of the mean firm', chr(39), 's shares have a shock in the mean ',
        'year, and ', round(100 * lowest, 1), '% in ', worst_year, '. The rest adds nothing (see `coverage` in ',
        '`study_shocks`), and regressions leave out the firms below `min_coverage`. Add rows to `', source_table, '`',
        case when code_key = 'product' then concat(', whose products must be of HS ', hs_revision) else '' end,
        case when missing = 'zero' then '.' else ', or set `missing = "zero"` if what has no row had no shock.' end
    ) as warning
from blocks
inner join coverage using (shock)
cross join (select hs_revision from {{ ref('study_settings') }}) as study
where mean < 0.8 or lowest < 0.5
union all
select
    concat(
        prefix, 'No firm has a shock in a year after its weights. ',
        case when change = 'none' then '' else concat('A change needs two years running in `', source_table, '`. ') end,
        case
            when weight_lag is not null then 'Customs and links must cover the whole year of the weights. '
            when flow is not null then concat('Customs must have ', flow, 's in ', base_year, '. ')
            else ''
        end, 'Check the years, or set `base_year` or `weight_lag` in the block.'
    ) as warning
from blocks
where shock not in (select coverage.shock from coverage)
union all
select
    concat(
        prefix, 'There are no links in ', weight_year, ', the year of its weights, so its upstream and downstream ',
        'shocks are 0. Set `base_year` in the block.'
    ) as warning
from blocks
inner join weight_years using (shock)
where exists (select 1 from link_years) and weight_year not in (select link_years.year from link_years)
union all
select distinct
    concat(
        prefix, 'The year ', base_year, ' lacks months in `', source, '`, so its weights miss partners or markets. ',
        'Set `base_year` in the block to a whole year.'
    ) as warning
from (select shock, base_year from {{ ref('stg_shocks') }}) as given
inner join (select shock, prefix from blocks) as named using (shock)
inner join {{ ref('source_years') }} as cut on given.base_year = cut.year
where is_partial and source in ('firm_to_firm', 'customs')
