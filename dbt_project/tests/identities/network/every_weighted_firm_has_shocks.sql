with weighted as (
    select firm_id, year from {{ ref('yearly_trade_weights') }}
    union
    select firm_id, year from {{ ref('yearly_network_weights') }}
)

select * from weighted
full outer join {{ ref('firm_shocks') }} as shocks using (firm_id, year)
where weighted.firm_id is null or shocks.firm_id is null
