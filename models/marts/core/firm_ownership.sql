with kept as (
    select * from {{ ref('int_ownership_rows') }}
    where dropped_by is null
),

facts as (
    select firm_id, year, sub_dom, sub_for, shh_dom, shh_for from kept
    where owner_id is null
    union all
    select firm_id, year, false as sub_dom, false as sub_for, not is_foreign as shh_dom, is_foreign as shh_for
    from kept
    where owner_id is not null
    union all
    select
        owner_id as firm_id, year, not is_foreign as sub_dom, is_foreign as sub_for, false as shh_dom, false as shh_for
    from kept
    where owner_id is not null
),

by_firm as (
    select
        firm_id,
        year,
        bool_or(sub_dom) as sub_dom,
        bool_or(sub_for) as sub_for,
        bool_or(shh_dom) as shh_dom,
        bool_or(shh_for) as shh_for
    from facts
    group by firm_id, year
),

-- In a year that lists stakes, a firm that is not listed has none. A row without a year holds for all.
listed as (
    select distinct coalesce(year, 0) as year from {{ ref('int_ownership_rows') }}
    where owner_id is not null and coalesce(dropped_by, 'stake is small') = 'stake is small'
),

firms as (
    select firm_id, year, year in (select listed.year from listed) or 0 in (select listed.year from listed) as is_listed
    from {{ ref('firm_panel') }}
)

select
    firms.firm_id,
    firms.year,
    {{ is_linked('sub_dom') }} as sub_dom,
    {{ is_linked('sub_for') }} as sub_for,
    {{ is_linked('shh_dom') }} as shh_dom,
    {{ is_linked('shh_for') }} as shh_for
from firms
left join by_firm as yearly on firms.firm_id = yearly.firm_id and firms.year = yearly.year
left join by_firm as always on firms.firm_id = always.firm_id and always.year is null
