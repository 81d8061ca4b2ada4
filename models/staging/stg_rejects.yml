sources:
  - name: raw
    tables:
      - name: rejects
        description: Rows that could not be read, where `reject_share` allows any.

models:
  - name: stg_rejects
    description: Each row that ingest could not read, with its file, line and reason.
    config:
      meta:
        grain: {rows_of: [raw.rejects]}
