{# A relation with a `firm_id`, and its `firm` number. It keeps the firms that some declaration names. #}
{% macro numbered(relation) -%}
    (select * from {{ relation }} inner join {{ ref('int_firm_numbers') }} using (firm_id))
{%- endmacro %}

{# Joins that give the ids of numbered firms, as `sellers.firm_id` for `seller`. #}
{% macro with_ids(one, other) -%}
    inner join {{ ref('int_firm_numbers') }} as {{ one }}s on links.{{ one }} = {{ one }}s.firm
    inner join {{ ref('int_firm_numbers') }} as {{ other }}s on links.{{ other }} = {{ other }}s.firm
{%- endmacro %}

{% macro direction(is_upstream='is_upstream') -%}
    case when {{ is_upstream }} then 'upstream' else 'downstream' end
{%- endmacro %}

{# The reported links after some cleaning rules, in their order. A rule's model holds only the links that it changes. #}
{% macro corrected_links(rules) -%}
    select
        year,
        seller,
        buyer,
        reported.reporter,
        coalesce({% for rule in rules | reverse %}rule_{{ loop.revindex }}.value_after, {% endfor %}reported.value) as value
    from {{ ref('int_links_reported') }} as reported
    {%- for rule in rules %}
    left join {{ rule }} as rule_{{ loop.index }} using (year, seller, buyer)
    {%- endfor %}
{%- endmacro %}

{# Huneeus (2020), table 3: a partner's dummy says whether that shock is not 0. #}
{% macro partner_dummies() -%}
    import_upstream != 0 as has_import_upstream,
    import_downstream != 0 as has_import_downstream,
    export_upstream != 0 as has_export_upstream,
    export_downstream != 0 as has_export_downstream
{%- endmacro %}

{# Eq. 6. Most firms do not trade, so the median is of the shocks that are not 0. #}
{% macro median_sizes(shocks) -%}
    select median(abs(nullif(import_direct, 0))) as import_median, median(abs(nullif(export_direct, 0))) as export_median
    from {{ shocks }}
{%- endmacro %}

{% macro small_and_large() -%}
    case when abs(import_direct) < import_median then import_direct else 0 end as import_small,
    case when abs(import_direct) < import_median then 0 else import_direct end as import_large,
    case when abs(export_direct) < export_median then export_direct else 0 end as export_small,
    case when abs(export_direct) < export_median then 0 else export_direct end as export_large
{%- endmacro %}

{# Huneeus (2020), facts 3 and 4: each firm's ties in a year, and those that are still there a year later, with their
   value in both years. `ties` has a row for each year and value of `keys`. A tie counts once for each of `ends`, the
   lists of columns that give its `firm` and `side`. #}
{% macro tie_totals(ties, keys, ends, firm, side, firm_as='firm') -%}
    select
        {{ firm }} as {{ firm_as }},
        year,
        {{ side }} as side,
        count(*) as ties,
        sum(value) as value,
        count(next_value) as lasting_ties,
        sum(case when next_value is not null then value else 0 end) as lasting_value,
        coalesce(sum(next_value), 0) as next_value
    from {{ ties }}
    left join (select year - 1 as year, {{ keys }}, value as next_value from {{ ties }}) as later
        using (year, {{ keys }})
    group by grouping sets ({% for end in ends %}(year, {{ end }}){{ ', ' if not loop.last }}{% endfor %}) -- noqa: PRS
{%- endmacro %}

{# The rest of a query that starts with those as `totals`. A rate is null where the study lacks the year that it
   compares with. #}
{% macro turnover(side_as, count_as) -%}
    years as (
        select
            year,
            side,
            lead(year) over (partition by side order by year) = year + 1 as has_next,
            lag(year) over (partition by side order by year) = year - 1 as has_previous
        from totals
        group by year, side
    )

    -- Sums in another order differ by rounding, so the counts tell where a share of value is exactly 1 or 0.
    select
        totals.firm_id,
        totals.year,
        totals.side as {{ side_as }},
        totals.ties as {{ count_as }},
        case when has_next then totals.lasting_ties / totals.ties end as survival,
        case when has_previous then (totals.ties - coalesce(older.lasting_ties, 0)) / totals.ties end as creation,
        totals.value,
        case
            when has_next and totals.lasting_ties = totals.ties then 1
            when has_next then least(totals.lasting_value / totals.value, 1)
        end as value_survival,
        case
            when has_previous and older.lasting_ties = totals.ties then 0
            when has_previous then greatest(1 - coalesce(older.next_value, 0) / totals.value, 0)
        end as value_creation
    from totals
    inner join years on totals.year = years.year and totals.side = years.side
    left join totals as older
        on totals.firm_id = older.firm_id and totals.side = older.side and totals.year = older.year + 1
{%- endmacro %}
