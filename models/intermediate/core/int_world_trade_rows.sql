-- Each row of world trade with the first rule that it fails. What passes counts each flow once.
with checked as (
    select
        trade.*,
        settings.home,
        case
            when dropped_by is not null then dropped_by
            when year is null or reporter is null or partner is null or flow is null or product is null
                then 'no year, country, flow or product'
            when not is_total then 'breakdown of a total'
            when flow = 'part' then 'part of a flow'
            when not {{ is_six_digits('product') }} then 'not a six-digit code'
            when partner = 'GRP' or reporter in ('WLD', 'GRP', 'ROW', 'TOT', 'ZZZ') then 'not a single country'
            when reporter = home then 'reported by home'
            when not coalesce(value > 0, false) then 'no positive value'
        end as fault
    from {{ ref('int_world_trade_reports') }} as trade
    cross join {{ ref('stg_settings') }} as settings
),

-- The same trade can be downloaded in two revisions, under other codes. For each month the later file's revision
-- stands, and that of a whole year before any month's.
-- Most chapters have one row for each flow, and are spared the sorts below. Equal hashes can only add to the others.
periods as (
    select
        is_baci,
        year,
        month,
        reporter,
        flow,
        left(product, 2) as chapter,
        max_by(revision, cast(file_id as bigint) * 10000 + revision) as revision,
        count(*) > count(distinct hash(product, partner_key)) as has_rivals
    from checked
    where fault is null
    group by is_baci, year, month, reporter, flow, left(product, 2)
),

chapters as (
    select
        is_baci,
        year,
        month,
        reporter,
        flow,
        chapter,
        coalesce(max(case when month = 0 then revision end) over same_year, revision) as revision,
        has_rivals or (min(month) over same_year = 0 and max(month) over same_year > 0) as has_rivals
    from periods
    window same_year as (partition by is_baci, year, reporter, flow, chapter)
),

in_one_revision as (
    select
        checked.*,
        coalesce(fault, case when checked.revision != chapters.revision then 'also in another revision' end) as rule,
        fault is null and checked.revision = chapters.revision and chapters.has_rivals as has_rivals
    from checked
    left join chapters
        on
            checked.is_baci = chapters.is_baci
            and checked.year = chapters.year
            and checked.month = chapters.month
            and checked.reporter = chapters.reporter
            and checked.flow = chapters.flow
            and left(checked.product, 2) = chapters.chapter
),

ranked as (
    select
        *,
        min(month) over (partition by is_baci, year, reporter, flow, product) as first_month,
        -- A six-digit total comes before its tariff lines, and a later download before an earlier one.
        dense_rank() over (
            partition by is_baci, year, reporter, flow, product, month, partner_key
            order by length(product_code), file_id desc
        ) as download,
        -- One file can give a flow with several values, and each of those several times.
        dense_rank() over same_flow as variant,
        row_number() over same_flow - rank() over same_flow + 1 as repetition
    from in_one_revision
    where has_rivals
    window
        same_flow as (
            partition by is_baci, year, reporter, flow, product_code, month, partner_key, file_id
            order by value, quantity
        )
    union all
    select *, month as first_month, 1 as download, 1 as variant, 1 as repetition
    from in_one_revision
    where not has_rivals
)

select
    is_baci,
    year,
    month,
    reporter,
    case when partner = 'WLD' then 'world' when partner = home then 'home' else 'other' end as partner_kind,
    partner_key,
    flow,
    product,
    product_code,
    revision,
    value,
    quantity,
    variant,
    case
        when rule is not null then rule
        when download > 1 or repetition > 1 then 'flow is in another row'
        when month > 0 and first_month = 0 then 'month of a year that is there whole'
    end as dropped_by
from ranked
