name: tradewake
profile: tradewake
require-dbt-version: ">=1.11.0"

model-paths: [models]
macro-paths: [dbt_project/macros]
seed-paths: [dbt_project/code_lists]
test-paths: [dbt_project/tests]
analysis-paths: [dbt_project/examples]

flags:
  send_anonymous_usage_stats: false
  version_check: false

on-run-start:
  - "{{ require_warehouse() }}"

models:
  tradewake:
    staging:
      +schema: staging
    intermediate:
      +schema: intermediate
    marts:
      +persist_docs: {relation: true, columns: true}

seeds:
  tradewake:
    +schema: code_lists
    countries:
      +column_types: {un_code: string}
    wiod_sectors:
      +column_types: {division: string}
    wiod_2013_industries:
      +column_types: {code: string}
    former_currencies:
      +column_types: {per_successor: double}
    country_aliases:
      +enabled: false # only ingest reads these two
    chile_countries:
      +enabled: false
