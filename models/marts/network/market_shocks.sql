select
    changes.flow,
    changes.country,
    changes.product,
    changes.year,
    least(greatest(changes.change, tails.lowest), tails.highest) as shock
from {{ ref('int_market_changes') }} as changes
inner join {{ ref('int_shock_tails') }} as tails on changes.flow = tails.flow and changes.year = tails.year
