{#
Merlevede and Theodorakopoulos (2021), eq. 1-4, for each `variant`. `pairs` has a seller's and a buyer's term in each
of the four sums. `industries` has `im` and `ex`, and says which sides are known.
#}
{% macro weigh_proxies(pairs, industries) -%}
    select
        variant,
        country,
        industry,
        year,
        case when knows_imports then coalesce(down_im, 0) end as down_im,
        case when knows_imports then coalesce(up_im, 0) end as up_im,
        case when knows_exports then coalesce(down_ex, 0) end as down_ex,
        case when knows_exports then coalesce(up_ex, 0) end as up_ex,
        case when knows_imports then im end as im,
        case when knows_exports then ex end as ex
    from {{ industries }}
    left join (
        select
            variant, country, year, from_industry as industry,
            sum(down_im) as down_im, sum(down_ex) as down_ex
        from {{ pairs }}
        group by variant, country, year, from_industry
    ) as downstream using (variant, country, year, industry)
    left join (
        select
            variant, country, year, to_industry as industry,
            sum(up_im) as up_im, sum(up_ex) as up_ex
        from {{ pairs }}
        group by variant, country, year, to_industry
    ) as upstream using (variant, country, year, industry)
{%- endmacro %}

{# Equal within a run of consecutive years, columns a firm's rows that agree on `columns`. #}
{% macro spell(columns) -%}
    year - row_number() over (partition by firm_id, {{ columns }} order by year)
{%- endmacro %}
