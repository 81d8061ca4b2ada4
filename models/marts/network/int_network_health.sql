{{ config(materialized='table', schema='intermediate') }}

with links as (
    select * from {{ ref('int_links_kept') }}
    where year = (select facts_year from {{ ref('network_settings') }})
),

firms as (
    select firm, suppliers, buyers, ln(suppliers + buyers) as log_links
    from {{ ref('int_firm_degrees') }}
    inner join {{ ref('int_firm_numbers') }} using (firm_id)
    where year = (select facts_year from {{ ref('network_settings') }}) and suppliers + buyers > 0
),

sizes as (
    select 'supplier tail' as statistic, suppliers as size, 0.04 as tail from firms
    where suppliers > 0
    union all
    select 'buyer tail' as statistic, buyers as size, 0.04 as tail from firms
    where buyers > 0
    union all
    select 'value tail' as statistic, value as size, 0.01 as tail from links
),

ranked as (
    select
        statistic,
        ln(size) as log_size,
        row_number() over (partition by statistic order by size desc) - 1 as larger,
        tail * count(*) over (partition by statistic) as in_tail
    from sizes
),

ends as (
    select sellers.log_links as seller, buyers.log_links as buyer
    from links
    inner join firms as sellers on links.seller = sellers.firm
    inner join firms as buyers on links.buyer = buyers.firm
),

measured as (
    select 'partners' as statistic, avg(suppliers) / (39 * power(count(*) / 86e3, 0.32)) as value from firms
    union all
    select statistic, (count(*) - 1) / nullif(sum(log_size - lowest), 0) as value
    from (
        select *, min(log_size) over (partition by statistic) as lowest from ranked
        where larger <= in_tail and in_tail >= 10
    ) as tails
    group by statistic
    union all
    -- Each link counts in both directions.
    select
        'assortativity' as statistic,
        (avg(seller * buyer) - power(avg(seller + buyer) / 2, 2))
        / nullif(round(avg(seller * seller + buyer * buyer) / 2 - power(avg(seller + buyer) / 2, 2), 12), 0) as value
    from ends
    union all
    select 'reciprocity' as statistic, count(back.value) / nullif(count(*), 0) as value
    from links
    left join links as back on links.seller = back.buyer and links.buyer = back.seller
    union all
    select 'links ending' as statistic, 1 - sum(dynamics.links * survival) / sum(dynamics.links) as value
    from {{ ref('link_dynamics') }} as dynamics
    where survival is not null
)

select statistic, value, reference, low, high, value between low and high as is_typical, description
from {{ ref('complete_networks') }}
left join measured using (statistic)
where exists (select 1 from links)
