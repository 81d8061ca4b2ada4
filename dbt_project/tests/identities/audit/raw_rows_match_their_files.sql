-- The ledger starts from as many rows as ingest counted in the files.
with files as (
    select source, sum(rows_loaded + rows_rejected) as rows_in_files
    from {{ ref('extract_files') }}
    group by source
),

ledger as (
    select source, rows_in from {{ ref('sample_ledger') }}
    where step = 1 and source != 'spillover_sample' -- which starts from firm_panel
)

select * from files
full outer join ledger using (source)
where coalesce(rows_in_files, 0) != coalesce(rows_in, 0)
