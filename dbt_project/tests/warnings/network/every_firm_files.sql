{{ config(severity='warn') }}

with years as (
    select * from {{ ref('filing_years') }}
    cross join {{ ref('stg_settings') }}
    where filing = 'auto'
)

select
    concat(
        'Only some firms file their links: from ', min(year), ' to ', max(year), ', ',
        cast(round(100 * sum(silent_sellers + silent_buyers) / sum(sellers + buyers)) as integer),
        '% of sellers and buyers report none ',
        '(see `filing_years`). Counts of partners, turnover and the regressions therefore use the filers alone. ',
        'Set `filing = "partial"` under [links] to confirm this, or "complete" if no link is missing.'
    ) as warning
from years
where is_partial
having count(*) > 0
union all
-- With one side alone, a firm that does not file looks like one that only buys, or only sells.
select
    concat(
        'Only one side of the links reports, and over three quarters of the firms on the other side never do. If only ',
        'some firms file, counts of the partners of those others are too low. Set `filing` under [links] to ',
        '"partial", or to "complete" if no link is missing.'
    ) as warning
from years
where
    (not buyers_report and silent_buyers >= greatest(10, 0.75 * buyers))
    or (not sellers_report and silent_sellers >= greatest(10, 0.75 * sellers))
having count(*) > 0
