{{ config(severity='warn') }}

-- Where customs do not find their markets at all, customs_find_their_markets says so.
select
    concat(
        'Only ', round(100 * avg(coverage.share), 1), '% of customs ', coverage.flow, 's have a shock in the mean ',
        'year, and ', round(100 * min(coverage.share), 1), '% in ',
        min_by(coverage.year, round(coverage.share, 6) * 1e10 + coverage.year),
        ' (see `shock_coverage`). A shock needs its market in two years running', case
            when coverage.flow = 'import' then ', with quantities'
            else ''
        end, '. Load more of `comtrade`: `missing_markets` lists what it lacks. ',
        'Regressions leave out the firms below `min_coverage`.'
    ) as warning
from {{ ref('shock_coverage') }} as coverage
inner join {{ ref('market_match') }} as matches on coverage.weight_year = matches.year and coverage.flow = matches.flow
where matches.matched_share >= 0.8
group by coverage.flow
having avg(coverage.share) < 0.8 or min(coverage.share) < 0.5
