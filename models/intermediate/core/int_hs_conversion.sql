{{ config(materialized='table') }}

-- Where each code in the data ends up. It moves toward the study's revision, table by table, as far as the tables go.
-- A code that a table does not list passes through that table unchanged.
with weights as (
    select * from {{ ref('int_hs_weights') }}
),

traded as (
    select revision, product from {{ ref('int_customs_totals') }}
    where dropped_by is null
    union
    select revision, product from {{ ref('int_market_totals') }}
    where has_trade
),

codes as (
    select revision, product from traded
    union
    select revision, product from {{ ref('int_tariff_rows') }}
    where dropped_by is null and length(product) = 6
),

goal as (
    select
        coalesce(
            max(given_hs_revision), (select min(revision) from traded), (select min(revision) from codes)
        ) as goal
    from {{ ref('stg_settings') }}
),

-- From each revision, the table that gets nearest to the goal without passing it.
route as (
    select
        from_revision,
        min_by(to_revision, abs(to_revision - goal)) as to_revision
    from weights
    cross join goal
    where
        to_revision != from_revision
        and to_revision between least(from_revision, goal) and greatest(from_revision, goal)
    group by from_revision
),

step_0 as (
    select
        revision,
        product,
        revision as to_revision,
        product as to_product,
        cast(1 as double) as weight
    from codes
),

{% for n in range(6) %}  {# seven revisions are at most six steps apart #}
step_{{ n + 1 }} as (
    select
        so_far.revision,
        so_far.product,
        coalesce(route.to_revision, so_far.to_revision) as to_revision,
        coalesce(weights.to_product, so_far.to_product) as to_product,
        sum(so_far.weight * coalesce(weights.weight, 1)) as weight
    from step_{{ n }} as so_far
    left join route on so_far.to_revision = route.from_revision
    left join weights
        on
            route.from_revision = weights.from_revision
            and route.to_revision = weights.to_revision
            and so_far.to_product = weights.from_product
    group by 1, 2, 3, 4
),
{% endfor %}

converted as (
    select
        revision,
        product,
        to_revision,
        to_product,
        weight,
        goal
    from step_6
    cross join goal
)

select * from converted
