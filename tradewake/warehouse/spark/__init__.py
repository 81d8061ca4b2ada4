"""Runs the dbt project on Spark, and brings its tables back into DuckDB."""
