{{ config(severity='warn') }}

select
    concat(
        '`', source, '` has ', months, case when months = 1 then ' month' else ' months' end,
        case when flow = 'home' then '' else concat(' of ', flow, 's') end, ' in ', year,
        ', and lacks some that other years have. So that year gives no growth or turnover, and is no default base ',
        'year. Load the rest, or set `first_year` or `last_year`. If nothing is missing, add it to `whole_years`.'
    ) as warning
from {{ ref('source_years') }}
where is_partial
