with official as (
    select
        industries.year,
        industries.country,
        industries.industry as sector,
        nullif(coalesce(stated_output, case when tables.tells_output then row_sum end), 0) as output
    from {{ ref('int_io_industries') }} as industries
    inner join
        {{ ref('int_io_tables') }} as tables
        on industries.country = tables.country and industries.year = tables.year
    inner join {{ ref('stg_settings') }} as settings on industries.country = settings.home
    where tables.is_chosen
)

select
    ours.year,
    ours.seller_sector,
    ours.buyer_sector,
    ours.links,
    ours.value,
    coalesce(flows.domestic, 0) as official_value,
    ours.coefficient,
    coalesce(flows.domestic, 0) / buyers.output as official_coefficient,
    ours.coefficient - coalesce(flows.domestic, 0) / buyers.output as gap
from {{ ref('firm_io_table') }} as ours
inner join official as sellers on ours.year = sellers.year and ours.seller_sector = sellers.sector
inner join official as buyers on ours.year = buyers.year and ours.buyer_sector = buyers.sector
left join {{ ref('int_io_flows') }} as flows
    on
        buyers.country = flows.country
        and ours.year = flows.year
        and ours.seller_sector = flows.from_industry
        and ours.buyer_sector = flows.to_industry
where ours.is_feasible
