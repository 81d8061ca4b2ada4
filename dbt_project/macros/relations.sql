{# Views name no database, so a warehouse still opens after its file is renamed. #}
{% macro ref(name, v=none) -%}
    {{ return(builtins.ref(name, v=v).include(database=false)) }}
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
    {% if on_duckdb and adapter.get_relation(target.database, 'raw', 'settings') is none %}
        {{ exceptions.raise_compiler_error(
            target.path ~ " has no extracts loaded. Run `make build` first, or set TRADEWAKE_STUDY to a built study."
        ) }}
    {% endif %}
    {% if on_duckdb and adapter.get_relation(target.database, 'meta', 'warehouse') is not none
        and run_query('select format_version from meta.warehouse').columns[0][0] < 4 %}
        {{ exceptions.raise_compiler_error(
            target.path ~ " is from an earlier release, and lacks what these models read. Run `make build` first."
        ) }}
    {% endif %}
{%- endmacro %}
