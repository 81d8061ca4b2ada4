with degrees as (
    select
        year, sum(suppliers) as suppliers, sum(buyers) as buyers, sum(purchases) as bought, sum(network_sales) as sold
    from {{ ref('firm_degrees') }}
    group by year
)

select year from {{ ref('network_summary') }}
left join degrees using (year)
where not coalesce(
    degrees.suppliers = links and degrees.buyers = links and abs(bought - value) + abs(sold - value) < 1e-9 * value,
    false
)
