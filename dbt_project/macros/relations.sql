{# Views name no database, so a warehouse still opens after its file is renamed. A study's models get dbt's own. #}
{% macro ref() -%}
    {{ return(builtins.ref(*varargs, **kwargs).include(database=false)) }}
{%- endmacro %}

{% macro source(source_name, table_name) -%}
    {{ return(builtins.source(source_name, table_name).include(database=false)) }}
{%- endmacro %}

{# Plain `staging`, not `main_staging`. #}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {{ custom_schema_name or target.schema }}
{%- endmacro %}

{% macro require_warehouse() -%}
    {% set on_duckdb = execute and target.type == 'duckdb' %}
    {% set build = 'make build' if project_name == 'tradewake' else 'tradewake build' %}
    {% if on_duckdb and adapter.get_relation(target.database, 'raw', 'settings') is none %}
        {{ exceptions.raise_compiler_error(
            target.path ~ " has no extracts loaded. Run `" ~ build ~ "` first"
            ~ (", or set TRADEWAKE_STUDY to a built study." if project_name == 'tradewake' else ".")
        ) }}
    {% endif %}
    {% if on_duckdb and adapter.get_relation(target.database, 'meta', 'warehouse') is not none
        and run_query('select format_version from meta.warehouse').columns[0][0] < 4 %}
        {{ exceptions.raise_compiler_error(
            target.path ~ " is from an earlier release, and lacks what these models read. Run `" ~ build ~ "` first."
        ) }}
    {% endif %}
{%- endmacro %}
