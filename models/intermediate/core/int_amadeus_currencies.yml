models:
  - name: int_amadeus_currencies
    description: >-
      The files of Orbis whose exchange rates show that their amounts are converted, and to what, if they show that too.
    config:
      meta:
        grain: [file_id]
