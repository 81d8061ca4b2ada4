{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), eq. 4: the direct shocks of a firm's suppliers (upstream) and buyers (downstream).
with sums as (
    select
        weights.firm,
        weights.year,
        sum(case when is_upstream then weight * import_direct else 0 end) as import_upstream,
        sum(case when not is_upstream then weight * import_direct else 0 end) as import_downstream,
        sum(case when is_upstream then weight * export_direct else 0 end) as export_upstream,
        sum(case when not is_upstream then weight * export_direct else 0 end) as export_downstream
    from {{ ref('int_yearly_shares') }} as weights
    inner join {{ numbered(ref('int_direct_shocks')) }} as direct
        on weights.partner = direct.firm and weights.year = direct.year
    group by weights.firm, weights.year
)

select firm_id, year, import_upstream, import_downstream, export_upstream, export_downstream
from sums
inner join {{ ref('int_firm_numbers') }} using (firm)
