{{ config(severity='warn') }}

select
    concat(
        round(100 * sum(case when country = 'ZZZ' or product = '000000' then value end) / sum(value), 2),
        '% of customs ', flow, 's name no single country or no six-digit product. They keep their weight, ',
        'as country ZZZ or product 000000, and get no shock: see `unmatched_codes`.'
    ) as warning
from {{ ref('firm_trade') }}
group by flow
having count(case when country = 'ZZZ' or product = '000000' then 1 end) > 0
