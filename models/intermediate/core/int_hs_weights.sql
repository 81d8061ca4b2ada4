-- Each code's weights sum to one, so that a conversion conserves value.
select
    from_revision,
    to_revision,
    from_product,
    to_product,
    sum(weight) / sum(sum(weight)) over (partition by from_revision, to_revision, from_product) as weight
from {{ ref('int_concordance_rows') }}
where dropped_by is null
group by from_revision, to_revision, from_product, to_product
