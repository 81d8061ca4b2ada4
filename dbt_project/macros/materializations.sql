{#
One statement for each model. dbt's own build under another name and then swap, which takes most of a small study's
time. A build needs no such care, because it replaces the whole warehouse.
#}
{% materialization view, adapter='duckdb' %}
    {{ return(replace_relation('view')) }}
{% endmaterialization %}

{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if model.language == 'sql' %}
        {{ return(replace_relation('table')) }}
    {% endif %}
    {% do run_query('drop table if exists ' ~ this) %}
    {% call statement('main', language='python') -%}
        {{- create_table_as(false, this, compiled_code, 'python') }}
    {%- endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}

{% macro replace_relation(kind) %}
    {% set relation, existing = this.incorporate(type=kind), load_cached_relation(this) %}
    {% if existing is not none and existing.type != kind %}
        {% do adapter.drop_relation(existing) %}
    {% endif %}
    {% call statement('main') -%}
        create or replace {{ kind }} {{ relation }} as (
            {{ compiled_code }}
        );
        {%- if config.persist_relation_docs() %}
        comment on {{ kind }} {{ relation }} is {{ duckdb_escape_comment(model.description) }};
        {%- for name, column in model.columns.items() %}
        comment on column {{ relation }}."{{ name }}" is {{ duckdb_escape_comment(column.description) }};
        {%- endfor %}
        {%- endif %}
    {%- endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}

{#
On Spark every build starts from an empty catalog, so there is nothing to replace. In a small study views are stored,
which costs less than planning them anew in every query that reads them.
#}
{% materialization view, adapter='spark' %}
    {% set is_stored = env_var('TRADEWAKE_STORE_VIEWS', '') == 'True' %}
    {% call statement('main') -%}
        create {{ 'table' if is_stored else 'view' }} {{ this }} {{ 'using parquet' if is_stored }} as {{ compiled_code }}
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}

{# Python and recursion are steered from the driver: see tradewake/warehouse/spark/driver.py. #}
{% materialization table, adapter='spark', supported_languages=['sql', 'python'] %}
    {% if model.language == 'python' or modules.re.search('(?im)^ *with\\s+recursive\\b', compiled_code) %}
        {% call statement('main', language='python') %}{{ compiled_code }}{% endcall %}
    {% else %}
        {% call statement('main') -%}
            create table {{ this }} using parquet as {{ compiled_code }}
        {%- endcall %}
    {% endif %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}
