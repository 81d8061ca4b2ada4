-- Benguria, Matsumoto and Saffie (2021), table A.3, among firms with products in this year and the one before.
with moves as (
    {% for transition in [
        'none_to_home', 'home_to_export', 'home_to_none', 'export_to_home', 'none_to_export', 'export_to_none'
    ] %}
    select year, '{{ transition }}' as transition, {{ transition }} as products
    from {{ ref('product_portfolios') }}
    where arrival = 'continuing'
    {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    year,
    transition,
    count(*) as firms,
    count(case when products > 0 then 1 end) / count(*) as share_any,
    count(case when products = 1 then 1 end) / count(*) as share_one,
    count(case when products = 2 then 1 end) / count(*) as share_two,
    count(case when products > 2 then 1 end) / count(*) as share_more
from moves
group by year, transition
