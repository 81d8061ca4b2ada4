with counts as (
    select
        year,
        count(*) as ids,
        count(accounts.materials) as n_materials,
        count(accounts.employment) as n_employment,
        count(accounts.industry) as n_industry,
        count(accounts.region) as n_region,
        count(filers.firm_id) as n_filers,
        count(case when degrees.suppliers + degrees.buyers > 0 then 1 end) as n_links,
        count(case when degrees.imports > 0 then 1 end) as n_imports,
        count(case when degrees.exports > 0 then 1 end) as n_exports,
        count(case when status.is_firm is null or status.is_firm = 'yes' then 1 end) as n_firms
    from {{ ref('int_register') }} as accounts
    left join {{ ref('int_filers') }} as filers using (firm_id, year)
    left join {{ ref('int_firm_degrees') }} as degrees using (firm_id, year)
    left join {{ ref('int_firm_status') }} as status using (firm_id, year)
    where accounts.sales > 0
    group by year
)

{% for name in ['materials', 'employment', 'industry', 'region', 'filers', 'links', 'imports', 'exports', 'firms'] %}
select year, '{{ name }}' as found_in, ids, n_{{ name }} as found, n_{{ name }} / ids as share from counts
{{ 'union all' if not loop.last }}
{% endfor %}
