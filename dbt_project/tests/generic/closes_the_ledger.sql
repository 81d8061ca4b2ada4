{# The model has the rows and value that the ledger has left: what was read, less what each rule took. #}
{% test closes_the_ledger(model, source_name, value='value', condition='true') %}
with ledger as (
    select
        coalesce(max_by(rows_out, step), 0) as rows_left,
        coalesce(max_by(value_out, step), 0) as value_left,
        coalesce(sum(abs(value_lost)) + max(abs(value_in)), 0) as magnitude
    from {{ ref('sample_ledger') }}
    where source = '{{ source_name }}'
),

held as (
    select count(*) as rows_held, coalesce(sum({{ value }}), 0) as value_held
    from {{ model }}
    where {{ condition }}
)

select * from ledger
cross join held
where rows_left != rows_held or abs(value_left - value_held) > 1e-9 * magnitude
{% endtest %}
