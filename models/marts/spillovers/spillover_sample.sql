select
    firms.firm_id,
    firms.year,
    firms.country,
    sector,
    currency,
    is_deflated,
    log_sales,
    log_capital,
    log_labour,
    log_materials,
    log_material_share,
    log_sector_sales,
    sub_dom,
    sub_for,
    shh_dom,
    shh_for,
    is_small,
    is_ceec,
    down_im,
    up_im,
    down_ex,
    up_ex,
    im,
    ex
from {{ ref('spillover_candidates') }} as firms
left join {{ ref('supply_chain_proxies') }} as proxies
    on firms.country = proxies.country and firms.sector = proxies.industry and firms.year = proxies.year
where in_sample
