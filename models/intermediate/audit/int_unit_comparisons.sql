{{ config(materialized='table') }}

-- Files whose units are wrong in every year show only beside another measure of the same firm. Each pair is a part and
-- its whole. The smaller side is blamed, as being in thousands: the part below 1/500 of the whole, unless it can
-- truly be so small, and the whole below 1/20 of the part. Ratios are logs to base 10, after `int_unit_jumps`.
{% set pairs = [
    ('firm_to_firm sale', 'firms sales', true),
    ('firm_to_firm purchase', 'firms sales', true),
    ('firm_to_firm partner', 'firm_to_firm sale', true),
    ('customs export', 'firms exports', true),
    ('customs import', 'firms imports', true),
    ('customs export', 'firms sales', false),
    ('customs import', 'firms sales', false),
    ('customs export', 'amadeus sales', false),
    ('products home_sales', 'firms sales', true),
    ('products sales', 'firms sales', true),
    ('products export_sales', 'firms exports', true),
    ('amadeus sales', 'firms sales', true),
] %}

with amounts as (
    select
        amounts.source,
        amounts.file_id,
        amounts.year,
        amounts.side,
        amounts.field,
        item,
        currency,
        amount / power(10, coalesce(jumps.exponent, 0)) as amount,
        concat(amounts.source, ' ', case
            when role = 'partner' then 'partner' -- what its buyers report of a seller
            when amounts.field = 'value' then amounts.side
            else amounts.field
        end) as measure
    from {{ ref('int_file_amounts') }} as amounts
    left join (
        select * from {{ ref('int_unit_jumps') }}
        where exponent != 0
    ) as jumps
        on
            amounts.source = jumps.source and amounts.file_id = jumps.file_id and amounts.year = jumps.year
            and amounts.side = jumps.side and amounts.field = jumps.field
    where
        amounts.source in ('firm_to_firm', 'customs', 'products', 'firms', 'amadeus') and amount > 0
        and (role = 'own' or amounts.side = 'purchase')
),

yearly as (
    select
        source,
        field,
        measure,
        item,
        year,
        max(currency) as currency,
        case when source in ('firms', 'amadeus') then max(amount) else sum(amount) end as amount
    from amounts
    group by source, field, measure, item, year
    having coalesce(min(currency) = max(currency), true)
),

pairs (part, whole, is_never_tiny) as (
    values
    {% for source in ['firms', 'amadeus'] %}
    {% for field in ['wage_bill', 'materials', 'capital', 'value_added', 'exports', 'imports'] %}
    ('{{ source }} {{ field }}', '{{ source }} sales', {{ field not in ('exports', 'imports') }}),
    {% endfor %}
    {% endfor %}
    {% for part, whole, is_never_tiny in pairs %}
    ('{{ part }}', '{{ whole }}', {{ is_never_tiny }}){{ ',' if not loop.last }}
    {% endfor %}
),

ratios as (
    select
        pairs.*,
        parts.item,
        parts.year,
        case when parts.field = 'value' then parts.source else concat(parts.source, '.', parts.field) end as part_name,
        case when wholes.field = 'value' then wholes.source else concat(wholes.source, '.', wholes.field) end
            as whole_name,
        log10(parts.amount * case when parts.source = 'customs' then rates.rate else 1 end) - log10(wholes.amount)
            as ratio
    from pairs
    inner join yearly as parts on pairs.part = parts.measure
    inner join yearly as wholes
        on pairs.whole = wholes.measure and parts.item = wholes.item and parts.year = wholes.year
    left join {{ ref('customs_rates') }} as rates
        on coalesce(wholes.currency, '') = coalesce(rates.currency, '') and wholes.year = rates.year
    where coalesce(parts.currency = wholes.currency, true)
),

-- Files of different firms, such as two regions, can still be told apart by their sales per employee.
per_employee as (
    select
        amounts.source, amounts.file_id, amounts.year, amounts.side, amounts.field, amounts.item,
        coalesce(amounts.currency, accounts.country, '') as currency,
        log10(amounts.amount) - log10(accounts.employment) as ratio
    from amounts
    inner join {{ ref('int_firm_accounts') }} as accounts
        on amounts.item = accounts.firm_id and amounts.year = accounts.year and amounts.source = accounts.source
    where amounts.field = 'sales' and accounts.employment > 0
),

highest as (
    select source, year, side, currency, max(ratio) as highest
    from (
        select source, year, side, currency, median(ratio) as ratio from per_employee
        group by source, file_id, year, side, currency
        having count(*) >= 3
    ) as files
    group by source, year, side, currency
    having count(*) > 1
),

compared as (
    select source, file_id, year, side, field, item, other, ratio, bound
    from amounts
    inner join (
        select
            case when is_part then part else whole end as measure,
            item,
            year,
            case when is_part then whole_name else part_name end as other,
            case when is_part then ratio else -ratio end as ratio,
            case when not is_part then -1.3 when is_never_tiny then -2.7 else -99 end as bound
        from ratios
        cross join (values (true), (false)) as ends (is_part)
        where ratio is not null
    ) as either_end using (measure, item, year)
    union all
    select
        source, file_id, year, side, field, item, 'sales per employee' as other, ratio - highest as ratio, -2.4 as bound
    from per_employee
    inner join highest using (source, year, side, currency)
),

years as (
    select
        source, file_id, year, side, field, other,
        count(distinct item) as items,
        median(ratio) as ratio,
        min(bound) as bound,
        count(*) as comparisons,
        count(case when ratio < bound + 0.7 then 1 end) as far_below,
        max(ratio) - min(ratio) as spread
    from compared
    group by source, file_id, year, side, field, other
),

-- A file's years are judged together, so that chance does not part those near the bound.
files as (
    select
        *,
        sum(ratio * items) over whole_file / sum(items) over whole_file as file_ratio,
        sum(far_below) over whole_file >= 0.8 * sum(comparisons) over whole_file
        and (max(items) over whole_file >= 5 or (max(items) over whole_file >= 3 and max(spread) over whole_file < 1))
            as do_firms_agree
    from years
    window whole_file as (partition by source, file_id, side, field, other)
)

select
    source, file_id, year, side, field, other, items, ratio,
    case when do_firms_agree and file_ratio < bound then 3 * least(round(file_ratio / 3), -1) else 0 end as exponent
from files
