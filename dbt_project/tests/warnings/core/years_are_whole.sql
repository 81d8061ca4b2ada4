{{ config(severity='warn') }}

select
    concat(
        'Only ', months, ' of the months of ', year, ' are in ',
        concat_ws(
            ' and ',
            max(case when flow = 'home' then '`firm_to_firm`' end),
            max(case when flow = 'import' then 'customs imports' end),
            max(case when flow = 'export' then 'customs exports' end)
        ),
        '. So that year gives no growth or turnover there, and is no default base year. Load the rest, or set ',
        '`first_year` or `last_year`. If nothing is missing, add it to `whole_years`.'
    ) as warning
from {{ ref('source_years') }}
where is_partial
group by year, months
