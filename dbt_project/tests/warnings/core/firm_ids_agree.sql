{{ config(severity='warn') }}

-- Ids are text, so 007 is not 7. Sources that spell them differently would silently fail to meet.
with links as (
    -- Before the definition of a firm, which drops the very ids that fail to meet.
    select sellers.firm_id as seller_id, buyers.firm_id as buyer_id
    from {{ ref('int_links') }} as links
    inner join {{ ref('int_firm_numbers') }} as sellers on links.seller = sellers.firm
    inner join {{ ref('int_firm_numbers') }} as buyers on links.buyer = buyers.firm
    where year = (select base_year from {{ ref('study_settings') }})
),

ids as (
    select distinct firm_id, 'customs' as source from {{ ref('trade_weights') }}
    union all
    select seller_id as firm_id, 'firm_to_firm' as source from links
    union
    select buyer_id as firm_id, 'firm_to_firm' as source from links
    union all
    select distinct firm_id, 'the accounts' as source from {{ ref('firm_panel') }}
),

sizes as (
    select source, count(*) as firms from ids
    group by source
),

meetings as (
    select
        one.source,
        other.source as other_source,
        count(case when one.firm_id = other.firm_id then 1 end) as exactly,
        count(case when one.firm_id != other.firm_id then 1 end) as nearly
    from ids as one
    inner join ids as other
        on
            upper(trim(leading '0' from one.firm_id)) = upper(trim(leading '0' from other.firm_id))
            and one.source < other.source
    group by one.source, other.source
)

select
    concat(
        one.source, ' and ', other.source, ' share ', coalesce(exactly, 0), ' firm ids, and ', coalesce(nearly, 0),
        ' more differ only in leading zeros or letter case. Ids must be spelt alike in every source.'
    ) as warning
from sizes as one
inner join sizes as other on one.source < other.source
left join meetings on one.source = meetings.source and other.source = meetings.other_source
where coalesce(exactly, 0) = 0 or nearly > 0
