{{ config(severity='warn') }}

select
    concat(
        'Only ', round(100 * matched_share, 1), '% of customs ', flow, 's in the base year find their market in world ',
        'trade. The rest get no shock: see `market_match` and `unmatched_codes`.'
    ) as warning
from {{ ref('market_match') }}
where
    year = (select base_year from {{ ref('study_settings') }}) and matched_share < 0.8
    and exists (select 1 from {{ ref('int_market_trade') }})
