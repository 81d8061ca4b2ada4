select country, industry, year
from {{ ref('supply_chain_proxies') }} as whole
inner join {{ ref('proxy_variants') }} as parts using (country, industry, year)
where variant in ('developed', 'developing')
group by country, industry, year
having
    greatest(
        abs(sum(parts.down_im) - max(whole.down_im)), abs(sum(parts.up_im) - max(whole.up_im)),
        abs(sum(parts.down_ex) - max(whole.down_ex)), abs(sum(parts.up_ex) - max(whole.up_ex)),
        abs(sum(parts.im) - max(whole.im)), abs(sum(parts.ex) - max(whole.ex))
    ) > 1e-9
