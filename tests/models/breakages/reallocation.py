"""Statements that break each data test of the topic `reallocation`."""

BREAKAGES = {
    "misallocation_never_beats_the_optimum": ["update misallocation set efficiency = 1.01"],
}
