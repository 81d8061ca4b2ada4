{{ config(materialized='table') }}

-- The years that each flow has, with their months as bits, and the HS revision that their codes end up in.
-- A year without dates counts as whole.
with months as (
    select
        flow,
        year,
        count(distinct date_month) as dated_months,
        sum(distinct power(2, date_month - 1)) as month_bits
    from {{ ref('stg_customs') }}
    where dropped_by is null
    group by flow, year
),

revisions as (
    select flow, year, max(conversion.to_revision) as revision
    from (
        select distinct flow, year, revision, product from {{ ref('int_customs_totals') }}
        where dropped_by is null
    ) as codes
    inner join {{ ref('int_hs_conversion') }} as conversion using (revision, product)
    group by flow, year
)

select
    flow,
    year,
    coalesce(nullif(dated_months, 0), 12) as months,
    coalesce(month_bits, 4095) as month_bits,
    revision
from revisions
inner join months using (flow, year)
