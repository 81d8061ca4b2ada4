-- Huneeus (2020), facts 3 and 4. Survival is the share of a firm's links that are there a year later, and creation the
-- share that were not there a year before. int_lasting_links, beside this file, counts the links that last.
-- Each needs all of the firm's links in both years. A firm that a year lacks has none there only if every firm files.
with years as (
    select year, is_whole_year and not is_partial as has_all_links from {{ ref('int_filing_years') }}
),

totals as (
    select
        totals.*,
        firms.firm_id,
        case totals.direction
            when 'upstream' then this.has_all_suppliers and coalesce(later.has_all_suppliers, year_after.has_all_links)
            else this.has_all_buyers and coalesce(later.has_all_buyers, year_after.has_all_links)
        end as has_next,
        case totals.direction
            when 'upstream'
                then this.has_all_suppliers and coalesce(earlier.has_all_suppliers, year_before.has_all_links)
            else this.has_all_buyers and coalesce(earlier.has_all_buyers, year_before.has_all_links)
        end as has_previous
    from {{ ref('int_link_totals') }} as totals
    inner join {{ ref('int_firm_numbers') }} as firms on totals.firm = firms.firm
    left join {{ ref('complete_counts') }} as this on firms.firm_id = this.firm_id and totals.year = this.year
    left join {{ ref('complete_counts') }} as later on firms.firm_id = later.firm_id and totals.year + 1 = later.year
    left join {{ ref('complete_counts') }} as earlier
        on firms.firm_id = earlier.firm_id and totals.year - 1 = earlier.year
    left join years as year_after on totals.year + 1 = year_after.year
    left join years as year_before on totals.year - 1 = year_before.year
)

-- Sums in another order differ by rounding, so the counts tell where a share of value is exactly 1 or 0.
select
    totals.firm_id,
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
from totals
left join {{ ref('int_lasting_links') }} as lasting
    on totals.firm = lasting.firm and totals.direction = lasting.direction and totals.year = lasting.year
left join {{ ref('int_lasting_links') }} as older
    on totals.firm = older.firm and totals.direction = older.direction and totals.year = older.year + 1
