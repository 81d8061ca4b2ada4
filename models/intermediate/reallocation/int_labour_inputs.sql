{{ config(materialized='table') }}

-- What measures labour in each country: the wage bill, unless most firms with employees lack one.
select
    years.country,
    coalesce(
        max(labour_input),
        case
            when 2 * count(case when wage_bill > 0 then 1 end) > count(case when employment > 0 then 1 end)
                then 'wage_bill'
            else 'employment'
        end
    ) as labour_input
from {{ ref('int_firm_years') }} as years
inner join {{ ref('real_accounts') }} as accounts on years.firm_id = accounts.firm_id and years.year = accounts.year
cross join {{ ref('stg_settings') }}
group by years.country
