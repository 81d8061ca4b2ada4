{# As `has_each_link`, for a model that has each link once for its buyer and once for its seller. `of` names the years
   whose links it has: its own, the base year, or each year's weight year. #}
{% test has_each_partner(model, of='year') %}
with years as (
    {% if of == 'year' %}
    select distinct year, year as link_year from {{ ref('int_link_totals') }}
    {% elif of == 'base_year' %}
    select 0 as year, (select base_year from {{ ref('study_settings') }}) as link_year
    {% else %}
    select year, weight_year as link_year from {{ ref('int_weight_years') }}
    {% endif %}
),

links as (
    select
        year as link_year,
        count(*) as links,
        {{ checksum(['buyer_id', 'seller_id']) }} as upstream,
        {{ checksum(['seller_id', 'buyer_id']) }} as downstream
    from {{ ref('firm_links') }}
    where year in (select years.link_year from years)
    group by year
),

wanted as (
    select year, direction, links, case when direction = 'upstream' then upstream else downstream end as checksum
    from years
    inner join links using (link_year)
    cross join (values ('upstream'), ('downstream')) as directions (direction)
),

held as (
    select year, direction, count(*) as links, {{ checksum(['firm_id', 'partner_id']) }} as checksum
    from (select {{ '0 as year, ' if of == 'base_year' }}* from {{ model }}) as partners
    group by year, direction
)

select year, direction from wanted
full outer join held using (year, direction)
where not coalesce(wanted.links = held.links and wanted.checksum = held.checksum, false)
{% endtest %}
