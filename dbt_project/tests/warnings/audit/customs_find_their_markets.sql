{{ config(severity='warn') }}

with largest as (
    select flow, year, min(revision) as revision, {{ listed('product') }} as codes
    from (
        select * from {{ ref('missing_markets') }}
        where share > 0
        qualify
            row_number() over (partition by flow, year order by round(share, 9) desc, product asc, revision asc) <= 5
    ) as ranked
    group by flow, year
)

select
    concat(
        'Only ', round(100 * matched_share, 1), '% of customs ', flow, 's in the base year find their market in world ',
        'trade. The rest get no shock: see `market_match` and `unmatched_codes`.',
        case
            when codes is null then ''
            else concat(
                ' Download the ', case flow when 'export' then 'imports' else 'exports' end, ' of their partners from ',
                year, ' on, in HS ', revision, ', above all of ', codes,
                '. `missing_markets` lists every product, year and country.'
            )
        end
    ) as warning
from {{ ref('market_match') }}
left join largest using (flow, year)
where
    year = (select base_year from {{ ref('study_settings') }}) and matched_share < 0.8
    and exists (select 1 from {{ ref('int_market_trade') }})
