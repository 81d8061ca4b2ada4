{#
A build on Spark gives these to the shipped models, in place of `view` and `table`. It starts from an empty catalog, so
there is nothing to replace. In a small study views are stored, which costs less than planning them anew in every query.
#}
{% materialization spark_view, adapter='spark' %}
    {% set is_stored = env_var('TRADEWAKE_STORE_VIEWS', '') == 'True' %}
    {% call statement('main') -%}
        create {{ 'table' if is_stored else 'view' }} {{ this }} {{ 'using parquet' if is_stored }} as {{ compiled_code }}
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}

{# Python and recursion are steered from the driver: see tradewake/warehouse/spark/driver.py. #}
{% materialization spark_table, adapter='spark', supported_languages=['sql', 'python'] %}
    {% if model.language == 'python' or modules.re.search('(?im)^ *with\\s+recursive\\b', compiled_code) %}
        {% call statement('main', language='python') %}{{ compiled_code }}{% endcall %}
    {% else %}
        {% call statement('main') -%}
            create table {{ this }} using parquet as {{ compiled_code }}
        {%- endcall %}
    {% endif %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}
