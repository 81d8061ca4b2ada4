{{ config(materialized='table', schema='intermediate') }}

-- Huneeus (2020), appendix F.4 and F.6. Where only some firms file, a link between two others is never seen. The sign
-- is that many sellers and many buyers report nothing. It cannot show where only one side of links is ever reported.
with sides as (
    select
        year,
        count(case when by_seller is not null then 1 end) > 0 as sellers_report,
        count(case when by_buyer is not null then 1 end) > 0 as buyers_report
    from {{ ref('int_link_reports') }}
    group by year
),

uncut_years as (
    select year from {{ ref('source_years') }}
    where source = 'firm_to_firm' and not is_partial
),

ends as (
    select
        year,
        count(case when direction = 'downstream' then 1 end) as sellers,
        count(case when direction = 'downstream' and filers.firm_id is null then 1 end) as silent_sellers,
        count(case when direction = 'upstream' then 1 end) as buyers,
        count(case when direction = 'upstream' and filers.firm_id is null then 1 end) as silent_buyers
    from {{ ref('int_link_totals') }}
    left join {{ ref('int_filers') }} as filers using (firm, year)
    group by year
)

select
    year,
    sellers_report,
    buyers_report,
    sellers,
    silent_sellers,
    buyers,
    silent_buyers,
    case filing
        when 'partial' then true
        when 'complete' then false
        else silent_sellers >= greatest(10, sellers / 20) and silent_buyers >= greatest(10, buyers / 20)
    end as is_partial,
    year in (select whole.year from uncut_years as whole) as is_whole_year
from ends
inner join sides using (year)
cross join {{ ref('stg_settings') }}
