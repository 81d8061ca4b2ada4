-- A cell counts for its seller's country, its buyer's, or both, if it is in the table chosen for that country.
with chosen as (
    select * from {{ ref('int_io_tables') }}
    where is_chosen
)

select
    cells.year,
    cells.from_country,
    cells.from_industry,
    cells.to_country,
    cells.to_industry,
    cells.use,
    cells.value,
    sellers.country is not null as serves_seller,
    buyers.country is not null as serves_buyer,
    case
        when cells.dropped_by is not null then cells.dropped_by
        when sellers.country is null and buyers.country is null and cells.use = 'intermediate'
            then 'another table is used'
        when cells.use != 'intermediate' then 'final use or output'
    end as dropped_by
from {{ ref('int_io_checked') }} as cells
left join chosen as sellers
    on cells.table_id = sellers.table_id and cells.year = sellers.year and cells.from_country = sellers.country
left join chosen as buyers
    on cells.table_id = buyers.table_id and cells.year = buyers.year and cells.to_country = buyers.country
