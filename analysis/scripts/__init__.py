"""The analyses that a study writes in Python, in its folder `analyses/`."""
