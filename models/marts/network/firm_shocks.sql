select
    firms.firm_id,
    firms.year,
    coalesce(direct.import_direct, 0) as import_direct,
    coalesce(partners.import_upstream, 0) as import_upstream,
    coalesce(partners.import_downstream, 0) as import_downstream,
    coalesce(direct.export_direct, 0) as export_direct,
    coalesce(partners.export_upstream, 0) as export_upstream,
    coalesce(partners.export_downstream, 0) as export_downstream,
    coalesce(direct.import_coverage, 0) as import_coverage,
    coalesce(direct.export_coverage, 0) as export_coverage
from {{ ref('int_weighted_firms') }} as firms
left join {{ ref('int_direct_shocks') }} as direct on firms.firm_id = direct.firm_id and firms.year = direct.year
left join {{ ref('int_partner_shocks') }} as partners on firms.firm_id = partners.firm_id and firms.year = partners.year
