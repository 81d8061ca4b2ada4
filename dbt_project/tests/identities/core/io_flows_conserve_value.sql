-- Domestic and imported inputs are the kept cells seen by their buyers; exported ones, those seen by their sellers.
with cells as (
    select
        coalesce(sum(case when serves_buyer then value end), 0) as bought,
        coalesce(sum(case when serves_seller and from_country != to_country then value end), 0) as sold_abroad,
        coalesce(sum(abs(value)), 0) as magnitude
    from {{ ref('int_io_cells') }}
    where dropped_by is null
),

flows as (
    select coalesce(sum(domestic + imported), 0) as used, coalesce(sum(exported), 0) as exported
    from {{ ref('int_io_flows') }}
)

select * from cells
cross join flows
where abs(bought - used) + abs(sold_abroad - exported) > 1e-9 * magnitude
