"""Builds, opens and exports a study's warehouse, and runs dbt on DuckDB or Spark. It holds no economics."""
