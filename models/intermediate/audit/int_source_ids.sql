{{ config(materialized='table') }}

-- Every id of each source. The checks by file follow 1,000 of them, drawn by their normal spelling, so that the draw is
-- the same in every year, file and spelling. Up to 20 ids that have another spelling somewhere are always among them.
with listed as (
    select 'firm_to_firm' as source, firm_id, true as is_firm from {{ ref('int_firm_numbers') }}
    {% for source, model, column in [
        ('customs', ref('int_customs_totals'), 'firm_id'),
        ('amadeus_industries', ref('stg_amadeus_industries'), 'firm_id'),
        ('ownership', ref('stg_ownership'), 'firm_id'),
        ('ownership', ref('stg_ownership'), 'owner_id'),
        ('firm_variables', ref('stg_firm_variables'), 'firm_id'),
        ('products', ref('stg_products'), 'firm_id'),
        ('sampling_weights', ref('stg_sampling_weights'), 'firm_id'),
        ('shipments', ref('stg_shipments'), 'firm_id'),
        ('tables', ref('stg_tables'), 'firm_id'),
    ] %}
    union all
    select distinct '{{ source }}' as source, {{ column }} as firm_id, {{ column == 'firm_id' }} as is_firm
    from {{ model }}
    where {{ is_wanted() }}
    {% endfor %}
    union all
    select distinct source, firm_id, true as is_firm from {{ ref('int_account_rows') }}
    where {{ is_wanted() }}
),

ids as (
    select source, firm_id, {{ normal_id('firm_id') }} as normal_id, bool_or(is_firm) as is_firm
    from listed
    where firm_id is not null
    group by source, firm_id
),

spelt as (
    select
        *,
        normal_id != '' and min(firm_id) over same < max(firm_id) over same as has_spellings,
        md5(normal_id) as draw
    from ids
    window same as (partition by normal_id)
)

select
    source,
    case when source in ('firms', 'amadeus') then 'accounts' else source end as family,
    firm_id,
    normal_id,
    is_firm,
    has_spellings,
    dense_rank() over (partition by source, is_firm order by draw) <= 1000
    or (has_spellings and dense_rank() over (partition by source, is_firm, has_spellings order by draw) <= 20)
        as is_drawn
from spelt
