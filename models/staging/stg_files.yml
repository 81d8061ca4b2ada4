sources:
  - name: raw
    tables:
      - name: files
        description: One row for each table in each file, with the file's hash and row counts.

models:
  - name: stg_files
    description: >-
      Each table that ingest found in a file of `extracts/`, with its counts of rows and the file that it is a copy of.
    config:
      meta:
        grain: [file_id]
