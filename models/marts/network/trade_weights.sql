select
    trade.firm_id,
    trade.flow,
    trade.country,
    trade.product,
    trade.value / sum(trade.value) over (partition by trade.firm_id, trade.flow) as weight
from {{ ref('firm_trade') }} as trade
where trade.year = (select base_year from {{ ref('study_settings') }})
