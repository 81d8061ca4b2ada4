-- Huneeus (2020), facts 3 and 4. Survival is the share of a firm's links that are there a year later, and creation the
-- share that were not there a year before. int_lasting_links, beside this file, counts the links that last.
with years as (
    select
        year,
        lead(year) over (order by year) = year + 1 as has_next,
        lag(year) over (order by year) = year - 1 as has_previous
    from {{ ref('int_link_totals') }}
    group by year
)

-- Sums in another order differ by rounding, so the counts tell where a share of value is exactly 1 or 0.
select
    firms.firm_id,
    totals.year,
    totals.direction,
    totals.links,
    case when has_next then coalesce(lasting.links, 0) / totals.links end as survival,
    case when has_previous then (totals.links - coalesce(older.links, 0)) / totals.links end as creation,
    totals.value,
    case
        when has_next and lasting.links = totals.links then 1
        when has_next then least(coalesce(lasting.value, 0) / totals.value, 1)
    end as value_survival,
    case
        when has_previous and older.links = totals.links then 0
        when has_previous then greatest(1 - coalesce(older.next_value, 0) / totals.value, 0)
    end as value_creation
from {{ ref('int_link_totals') }} as totals
inner join {{ ref('int_firm_numbers') }} as firms on totals.firm = firms.firm
inner join years on totals.year = years.year
left join {{ ref('int_lasting_links') }} as lasting
    on totals.firm = lasting.firm and totals.direction = lasting.direction and totals.year = lasting.year
left join {{ ref('int_lasting_links') }} as older
    on totals.firm = older.firm and totals.direction = older.direction and totals.year = older.year + 1
