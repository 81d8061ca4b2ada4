-- The means over each period's years are in int_boom_bust_means, beside this file.
select
    firm_id,
    period,
    means.sector,
    region,
    own.province,
    means.years,
    means.sales,
    means.domestic_sales,
    means.exports,
    case when means.export_years > 0 then 1 else 0 end as is_exporter,
    cast(means.export_years as double) / means.years as export_years_share,
    count(case when means.domestic_sales > 0 then 1 end) over (partition by firm_id) as periods_at_home,
    {{ log_of('means.sales') }} as log_sales,
    {{ log_of('means.domestic_sales') }} as log_domestic,
    {{ log_of('means.wage') }} as log_wage,
    case
        when own.has_vehicles then ln(case when period = 'boom' then own.boom_vehicles else own.bust_vehicles end)
    end as log_local,
    ln(case when period = 'boom' then around.boom_vehicles else around.bust_vehicles end) as log_gravity
from {{ ref('int_boom_bust_means') }} as means
left join {{ ref('int_regions') }} as own using (region)
left join {{ ref('int_gravity_means') }} as around using (region)
