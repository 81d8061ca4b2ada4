{{ config(severity='warn') }}

select 'World trade is loaded but `home` is not set, so market shocks still hold trade with home. Set it.' as warning
from {{ ref('stg_settings') }}
where home is null and exists (select 1 from {{ ref('market_shocks') }})
