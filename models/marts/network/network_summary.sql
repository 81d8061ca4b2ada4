with links as (
    select year, count(*) as links, sum(value) as value, avg(value) as mean_value, stddev_samp(value) as sd_value
    from {{ ref('int_links_kept') }}
    group by year
),

firms as (
    select
        year,
        count(case when buyers > 0 then 1 end) as sellers,
        count(case when suppliers > 0 then 1 end) as buyers,
        count(case when suppliers + buyers > 0 then 1 end) as firms
    from {{ ref('int_firm_degrees') }}
    group by year
)

select year, links, sellers, buyers, firms, value, mean_value, sd_value
from links
inner join firms using (year)
