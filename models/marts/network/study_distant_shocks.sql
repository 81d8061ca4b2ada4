-- As `distant_shocks`, for each [[shock]]. The equations are in int_study_shocks, beside this file.
select
    shock,
    firm_id,
    year,
    distance,
    sum(case when reach = 'upstream' then value else 0 end) as upstream,
    sum(case when reach = 'downstream' then value else 0 end) as downstream
from {{ ref('study_shock_terms') }}
where reach != 'direct' and not is_long
group by shock, firm_id, year, distance
