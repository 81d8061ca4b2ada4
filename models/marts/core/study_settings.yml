models:
  - name: study_settings
    description: >
      One row with the settings that the models used, defaults worked out.
    columns:
      - name: home
        description: The economy whose firms these are.
      - name: base_year
        description: The year whose shares weigh the shocks.
      - name: winsorize
        description: The tail at which market shocks are clipped.
      - name: vat_rate
        description: The rate that turns tax into value; null if it was left at 0.19.
      - name: hs_revision
        description: The HS revision toward which codes were converted.
      - name: weight_lag
        description: The years by which rolling weights lag; null if the base year's are used.
    data_tests:
      - grain:
          name: study_settings_grain
          arguments: {keys: [winsorize]}
