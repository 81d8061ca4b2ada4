{{ config(materialized='table') }}

-- Huneeus (2020), appendix F.4: a huge report by a small firm, far above its others in all years, takes the highest of
-- them that is no outlier. The paper's test is two-sided, and so could raise a value; this rule never does.
with accounts as (
    select firm, year, employment from {{ ref('int_register') }}
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
),

suspects as (
    select links.year, links.seller, links.buyer, links.reporter
    from {{ ref('int_links_capped') }} as links
    inner join accounts on links.reporter = accounts.firm and links.year = accounts.year
    inner join {{ ref('int_outlier_values') }} as huge on links.year = huge.year
    cross join {{ ref('stg_settings') }}
    where outliers and accounts.employment < outlier_employment and links.value > huge.threshold
),

tagged as (
    select
        links.*,
        suspects.year is not null and {{ z_score('ln(value)', 'partition by links.reporter') }} > outlier_z
            as is_outlier
    from {{ ref('int_links_capped') }} as links
    left join suspects using (year, seller, buyer)
    cross join {{ ref('stg_settings') }}
    where links.reporter in (select reporters.reporter from suspects as reporters)
),

replaced as (
    select *, max(case when not is_outlier then value end) over (partition by reporter) as highest_other
    from tagged
)

select year, seller, buyer, 'outlier' as rule, value as value_before, highest_other as value_after
from replaced
where is_outlier and highest_other < value
