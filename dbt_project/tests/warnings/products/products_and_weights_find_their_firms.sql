{{ config(severity='warn') }}

with ids as (
    select distinct firm_id, 'products' as source from {{ ref('product_portfolios') }}
    union all
    select distinct firm_id, 'sampling_weights' as source from {{ ref('stg_sampling_weights') }}
    where dropped_by is null
),

accounts as (
    select distinct firm_id from {{ ref('firm_turnover') }}
),

conflicts as (
    select 'financial_dependence' as source from {{ ref('stg_financial_dependence') }}
    where coalesce(dropped_by, 'code is in another row') = 'code is in another row'
    group by file_id, level, code
    having min(dependence) < max(dependence)
    union all
    select 'sampling_weights' as source from {{ ref('stg_sampling_weights') }}
    where coalesce(dropped_by, 'firm and year are in another row') = 'firm and year are in another row'
    group by file_id, firm_id, year
    having min(weight) < max(weight)
)

select
    concat(
        'Only ', count(accounts.firm_id), ' of the ', count(*), ' firms in ', source,
        ' are in the accounts. Ids must be spelt alike in every source.'
    ) as warning
from ids
left join accounts on ids.firm_id = accounts.firm_id
where exists (select 1 from {{ ref('firm_turnover') }})
group by source
having 2 * count(accounts.firm_id) < count(*)
union all
select concat('Rows in one file of ', source, ' disagree (', count(*), ' keys), and the larger stands.') as warning
from conflicts
group by source
