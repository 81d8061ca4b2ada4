{{ config(materialized='table') }}

{% set cell = 'source, file_id, year, side, field' %}
{% set merged = [
    'industry', 'region', 'sales', 'employment', 'wage_bill', 'materials', 'capital', 'value_added',
    'exports', 'imports'
] %}

-- The share of each field that is missing, and that is negative.
with counts as (
    select
        *,
        coalesce(positive + negative, filled) as informative, -- a column of zeros is as empty as one of blanks
        sum(case when is_amount then filled end) over (partition by source, file_id, year, side) as amounts_filled
    from {{ ref('int_file_fields') }}
),

usual as (
    select
        *,
        -- Among the files and years that have the field at all.
        sum(filled) over same_field / sum(case when filled > 0 then row_count end) over same_field as usually_filled,
        sum(informative) over same_field / sum(case when informative > 0 then row_count end) over same_field
            as usually_informative,
        sum(amounts_filled) over same_field as amounts_elsewhere,
        sum(row_count) over same_year as rows_in_year,
        sum(informative) over same_year as informative_in_year,
        sum(filled) over same_file as filled_in_file,
        sum(positive) over same_file_side as positive_in_file,
        sum(negative) over same_file_side as negative_in_file
    from counts
    window
        same_field as (partition by source, side, field),
        same_year as (partition by source, side, field, year),
        same_file as (partition by source, file_id, field),
        same_file_side as (partition by source, file_id, field, side)
),

-- Files of accounts are merged, so what one lacks another may give for the same firms.
supplied as (
    select file_id, year, field
    from (
        select
            filings.file_id,
            filings.year,
            {% for field in merged %}
            count(accounts.{{ field }}) as has_{{ field }},
            {% endfor %}
            count(*) as firms
        from {{ ref('int_account_rows') }} as filings
        inner join {{ ref('int_firm_accounts') }} as accounts
            on filings.firm_id = accounts.firm_id and filings.year = accounts.year
        where accounts.reports > 1 or filings.dropped_by is not null
        group by filings.file_id, filings.year
    ) as sums
    cross join (
        values
        {% for field in merged %}
        ('{{ field }}'){{ ',' if not loop.last }}
        {% endfor %}
    ) as fields (field)
    where 0.1 * firms < case
        {% for field in merged %}
        when field = '{{ field }}' then has_{{ field }}
        {% endfor %}
    end
),

-- A file of credit notes is negative too, but takes only a little from what the same firms have in other files.
corrections as (
    select {{ cell }}
    from (
        select
            *,
            avg(case when amount > 0 then amount end) over (partition by source, side, field, role, item, year)
                as usual_amount
        from {{ ref('int_file_amounts') }}
        where
            source in ('firm_to_firm', 'customs', 'products', 'shipments')
            and source in (
                select mostly.source from counts as mostly
                where mostly.negative > mostly.positive
            )
    ) as amounts
    where amount < 0
    group by {{ cell }}
    having avg(case when -amount < usual_amount / 3 then 1 else 0 end) >= 0.5
)

select
    usual.source,
    usual.file_id,
    usual.year,
    usual.side,
    usual.field,
    'missing' as check_name,
    1 - filled / row_count as measure,
    row_count as counted,
    coalesce(case
        -- Some rows name their reporter, so the others may be buyers' reports that count twice.
        when usual.field = 'reported_by' then filled_in_file > 0 and filled < row_count
        -- One of these amounts stands for another.
        when (usual.source = 'firm_to_firm' and usual.field in ('value', 'tax')) or usual.field = 'home_sales'
            then usual.field != 'tax' and amounts_filled = 0 and amounts_elsewhere > 0 and row_count >= 3
        -- These are optional, have a default, or come for some years only.
        when
            usual.source in ('regions', 'wiod') or usual.field in ('currency', 'firm_country')
            or concat(usual.source, '.', usual.field) in (
                'customs.quantity', 'firms.country', 'amadeus.industry', 'amadeus.region', 'products.sales',
                'shipments.firm_id', 'shipments.origin'
            )
            or (usual.field = 'quantity' and usual.side not in ('export', 'both'))
            or (usual.source in ('firms', 'amadeus') and supplied.field is not null) then false
        -- Chance would leave so many rows empty less than once in a thousand times.
        else
            (
                filled <= 0.01 * row_count and usually_filled >= 0.5 and row_count >= 3
                and usual.field not in ('credit_notes', 'export_sales')
                and power(1 - usually_filled, row_count) < 0.001
            )
            or (
                informative_in_year = 0 and rows_in_year >= 3 and usual.year is not null
                and power(1 - usually_informative, rows_in_year) < 0.001
            )
    end, false) as is_alarm,
    cast(null as double) as scale,
    case when filled > 0 and informative = 0 then 'zero' end as detail
from usual
left join supplied on usual.file_id = supplied.file_id and usual.year = supplied.year and usual.field = supplied.field
union all
select
    usual.source,
    usual.file_id,
    usual.year,
    usual.side,
    usual.field,
    'negative' as check_name,
    negative / informative as measure,
    informative as counted,
    case
        when usual.field = 'credit_notes' then negative > 0
        else
            negative >= 0.9 * informative and corrections.file_id is null
            and (negative >= 3 or (negative_in_file >= 2 and positive_in_file = 0))
    end as is_alarm,
    -1 as scale,
    cast(null as string) as detail
from usual
left join corrections
    on
        usual.source = corrections.source and usual.file_id = corrections.file_id and usual.year = corrections.year
        and usual.side = corrections.side
        and corrections.field = case usual.field when 'tax' then 'value' else usual.field end
where is_amount and informative > 0
