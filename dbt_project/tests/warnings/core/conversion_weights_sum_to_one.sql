{{ config(severity='warn') }}

with codes as (
    select from_revision, to_revision, from_product from {{ ref('int_concordance_rows') }}
    where dropped_by is null
    group by from_revision, to_revision, from_product
    having abs(sum(weight) - 1) > 0.001
)

select
    concat(
        'From HS ', from_revision, ' to HS ', to_revision, ', the weights of ', count(*), ' codes, such as ',
        min(from_product), ', do not sum to one. They were scaled so that they do.'
    ) as warning
from codes
group by from_revision, to_revision
