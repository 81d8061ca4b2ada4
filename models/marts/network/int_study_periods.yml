models:
  - name: int_study_periods
    description: The yearly and long changes of each [[shock]], numbered, with the years of their weights.
    config:
      meta:
        grain: [period]
