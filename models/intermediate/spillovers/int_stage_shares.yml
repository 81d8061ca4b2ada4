models:
  - name: int_stage_shares
    description: "The share of each stage's output that each other stage uses: the matrix A of U = 1 + AU."
    config:
      meta:
        grain: [stage, next_stage]
