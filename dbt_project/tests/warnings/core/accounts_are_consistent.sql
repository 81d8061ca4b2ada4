{{ config(severity='warn') }}

with accounts as (
    select * from {{ ref('int_firm_accounts') }}
),

oddities as (
    select 'have rows in one file that disagree, of which the larger stands' as oddity, firm_id
    from {{ ref('int_account_rows') }}
    where dropped_by is null
    group by firm_id, year, file_id
    having
        min(sales) < max(sales) or min(employment) < max(employment) or min(wage_bill) < max(wage_bill)
        or min(materials) < max(materials) or min(capital) < max(capital) or min(value_added) < max(value_added)
        or min(exports) < max(exports) or min(imports) < max(imports) or min(industry) < max(industry)
    union all
    select 'have negative sales or employment' as oddity, firm_id from accounts
    where least(sales, employment) < 0
    union all
    select 'have accounts that do not span twelve months' as oddity, firm_id from accounts
    where months != 12
    union all
    select 'switch between consolidated and unconsolidated accounts' as oddity, firm_id from accounts
    where basis != 'other'
    group by firm_id
    having min(basis) < max(basis)
)

select concat('Some firms (', count(distinct firm_id), ') ', oddity, '.') as warning
from oddities
group by oddity
