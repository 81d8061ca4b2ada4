"""The regression core, under every linear estimator and analysis. Its conventions are those of R's fixest.

In the order of use: `sample` picks the rows, `absorption` takes out the fixed effects, `rank` finds the columns that
are left, `least_squares` solves OLS and 2SLS, and `covariance` gives the sandwich. `design` strings them together for a
frame, `from_sums` for sums taken in SQL, and `bootstrap` draws clusters. No tolerance depends on a variable's unit.
"""
