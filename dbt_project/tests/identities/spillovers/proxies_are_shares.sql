-- Only negative flows in the user's table, which have their own warning, can push a proxy outside 0 to 1.
with negative as (
    select distinct country, year from {{ ref('int_io_flows') }}
    where least(domestic, imported, exported) < 0
)

select * from {{ ref('supply_chain_proxies') }}
left join negative using (country, year)
where
    negative.year is null
    and (
        least(down_im, up_im, down_ex, up_ex, im, ex) < 0 or greatest(down_im, up_im, down_ex, up_ex, im, ex) > 1 + 1e-9
    )
