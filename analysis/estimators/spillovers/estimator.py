"""From a frame to the results: the sample, both steps, the bootstrap and the tables."""

import numpy as np
import pandas as pd

from tradewake.analysis.estimators.arguments import FIRM_ID, Names, as_list, firm_column, one_name, takes_synonyms
from tradewake.analysis.estimators.panel import Frame
from tradewake.analysis.estimators.regression.bootstrap import check_draws
from tradewake.analysis.estimators.results import Aligned, EstimationError
from tradewake.analysis.estimators.spillovers import diagnostics, results
from tradewake.analysis.estimators.spillovers.bootstrap import BothSteps, bootstrap, fit_sample
from tradewake.analysis.estimators.spillovers.moments import Moments, cell_sums
from tradewake.analysis.estimators.spillovers.refusals import screen_terms
from tradewake.analysis.estimators.spillovers.results import (
    ELASTICITIES,
    BootstrapTest,
    SpilloverResults,
    with_std_errors,
)
from tradewake.analysis.estimators.spillovers.sample import Sample, make_sample
from tradewake.analysis.estimators.spillovers.specification import CLUSTERS, PERSISTENCE, Columns, Specification


@takes_synonyms
def productivity_spillovers(
    data: Frame,
    proxies: Names,
    *,
    controls: Names = (),
    group: str | None = None,
    instruments: Names = (),
    effects: Names = (),
    flexible_labour: bool = False,
    industry_output: str | None = None,
    max_lag: int | None = None,
    cluster: Names = "industry_country",
    draws: int = 99,
    seed: int = 0,
    underidentification: bool = True,
    centre: bool = False,
    output: str = "y",
    capital: str = "k",
    labour: str = "l",
    materials: str = "m",
    share: str = "s",
    firm: str = FIRM_ID,
    year: str = "year",
    country: str = "country",
    industry: str = "industry",
) -> SpilloverResults:
    """How last year's supply-chain proxies move productivity: Merlevede and Theodorakopoulos (2021), equation 6.

    Parameters
    ----------
    data : polars or pandas DataFrame
        One row for each firm and year. Give every column at its own date; the lags are taken here.
    proxies : str or list of str
        The regressors of interest, which vary by country, industry and year.
    controls : str or list of str, optional
        Firms' own variables in the law of motion.
    group : str, optional
        A dummy to interact with every proxy, in terms named "group:proxy". It may change within a firm.
    instruments : str or list of str, optional
        External ones, which take the proxies' places in the instrument matrix.
    effects : str or list of str, optional
        "country_year" or "industry_year" or both, beside the baseline's fixed effects and trends.
    flexible_labour : bool, default False
        Labour may respond to this year's innovation, so its instruments are a year older.
    industry_output : str, optional
        The log of the industry's output. Naming it assumes CES demand, with a markup for each year.
    max_lag : int, optional
        The oldest change in a proxy that is an instrument. By default all are, unless the study is small.
    cluster : {"industry_country", "industry", "country", "firm"}, default "industry_country"
        What the bootstrap draws. The names of those columns will do too. `clusters` is the same argument.
    draws : int, default 99
        With 0 there are no standard errors or tests.
    seed : int, default 0
    underidentification : bool, default True
        Test each proxy's instruments, which takes one more fit for each proxy and draw.
    centre : bool, default False
        Subtract the sample's mean from the logs of output, the inputs and industry output. The paper's instruments are
        lagged levels, so without this the estimates of a finite sample move a little with the unit of money.
    output, capital, labour, materials : str, default "y", "k", "l" and "m"
        Logs of real amounts. `y` is the same argument as `output`.
    share : str, default "s"
        The log of nominal materials over sales.
    firm : str, default "firm_id", or else "id"
    year, country, industry : str
        By default the columns of these names.

    Returns
    -------
    SpilloverResults
        The law of motion of productivity, the effects in percent, the output elasticities and the tests.

    Examples
    --------
    >>> import numpy as np, polars as pl
    >>> from tradewake.analysis.estimators import productivity_spillovers
    >>> rng = np.random.default_rng(0)
    >>> firm, year = np.indices((3000, 8))
    >>> proxy, (omega, k, l, noise) = rng.normal(size=(30, 8))[firm % 30, year], rng.normal(0, 0.1, (4, 3000, 8))
    >>> for t in range(1, 8):
    ...     omega[:, t] += 0.5 * omega[:, t - 1] + 0.2 * proxy[:, t - 1]
    >>> m = (0.1 * k + 0.3 * l + omega + np.log(0.6)) / 0.4
    >>> y = 0.1 * k + 0.3 * l + 0.6 * m + omega + noise
    >>> columns = dict(firm_id=firm, year=year, country=firm % 10, industry=firm % 3, y=y, k=k, l=l, m=m, s=m - y)
    >>> data = pl.DataFrame({name: values.ravel() for name, values in (columns | {"proxy": proxy}).items()})
    >>> results = productivity_spillovers(data, "proxy", draws=0)
    >>> results.params.round(1).to_dict()
    {'persistence': 0.5, 'proxy': 0.2}
    >>> results.mean_elasticities["estimate"].round(1).to_dict()
    {'capital': 0.1, 'labour': 0.3, 'materials': 0.6, 'returns_to_scale': 1.0}
    """
    firm = firm_column(data, firm)
    cluster = (
        one_name(cluster, "cluster", 'The bootstrap draws clusters one way; their pairs are "industry_country".') or ""
    )
    if cluster not in CLUSTERS:
        cluster = {firm: "firm", country: "country", industry: "industry"}.get(cluster, cluster)
    proxies, controls, instruments, effects = map(as_list, (proxies, controls, instruments, effects))
    columns = Columns(output, capital, labour, materials, share, firm, year, country, industry)
    spec = Specification(
        columns,
        proxies,
        controls,
        group,
        instruments,
        effects,
        flexible_labour,
        industry_output,
        max_lag,
        cluster,
        centre,
    )
    check_draws(draws)
    sample, proxy_sd = screen_terms(make_sample(data, spec))
    clusters = np.unique(sample.cluster[sample.in_levels]).size
    if draws and clusters < 3:  # of two, a draw is either one cluster or the sample itself
        raise EstimationError(
            f"A bootstrap needs three clusters of {cluster}, and the data have {clusters}. "
            "Choose another cluster, or draws=0 for estimates without standard errors."
        )

    sums = cell_sums(sample, np.ones(len(sample.panel)))
    tested = sample.spillovers if underidentification and draws else []
    moments, fit = fit_sample(sample, sums, len(tested))
    notes = [*sample.notes, *diagnostics.doubts_about_fit(sample, fit)]
    fits = bootstrap(sample, sums, fit, draws, seed)
    failed = draws - len(fits)
    if len(fits) < max(2, draws / 2):  # those that are left are no longer a fair sample
        fits = {}
    if draws:
        notes += diagnostics.doubts_about_std_errors(sample, clusters, draws, failed, bool(fits))

    terms = [PERSISTENCE, *sample.terms]
    params = pd.Series(results.law_of_motion(sample, fit), terms, name="estimate")
    drawn = pd.DataFrame([results.law_of_motion(sample, one) for one in fits.values()], list(fits), terms, float)
    cov = drawn.cov() if fits else pd.DataFrame(np.nan, terms, terms)
    # An interaction is scaled by its proxy's deviation, so that the two add up to the effect in the group.
    sd = pd.Series(np.resize(proxy_sd, len(sample.spillovers)), sample.spillovers, name="sd")
    short_run, long_run = results.effect_sizes(params, cov, sd)
    others = list(fits.values())
    hansen = _hansen(moments, fit, others)
    under = {name: _underidentification(name, term, fit, others) for term, name in enumerate(tested)}
    by_industry, mean, markups = _technology(sample, fit, others)
    return SpilloverResults(
        params=params,
        cov=cov,
        nobs=int(sample.in_levels.sum()),
        df=clusters - 1,
        dropped=sample.dropped,
        warnings=tuple(notes),
        draws=drawn,
        failed_draws=failed,
        clusters=clusters,
        firms=np.unique(sample.firm[sample.in_levels]).size,
        moments=len(moments.root),
        iterations=fit.step_two.iterations,
        hansen=hansen,
        underidentification=under,
        proxy_sd=sd,
        short_run=short_run,
        long_run=long_run,
        elasticities=by_industry,
        mean_elasticities=mean,
        markups=markups,
        productivity=results.productivity(sample, fit, len(data)),
        _residuals=Aligned(results.ex_post_shock(sample, fit), sample.panel.position, len(data)),
    )


def _hansen(moments: Moments, fit: BothSteps, fits: list[BothSteps]) -> BootstrapTest:
    null, df = "the overidentifying restrictions hold", len(moments.root) - int(fit.step_two.identified.sum())
    if df < 1:
        return BootstrapTest.undefined(null, "the model is exactly identified")
    return BootstrapTest.of(null, fit.step_two.hansen, [one.step_two.hansen for one in fits])


def _underidentification(name: str, term: int, fit: BothSteps, fits: list[BothSteps]) -> BootstrapTest:
    null = f"the instruments do not identify {name}"
    if term not in fit.auxiliary:
        return BootstrapTest.undefined(null, "the auxiliary model did not converge")
    draws = [one.auxiliary[term].hansen for one in fits if term in one.auxiliary]
    return BootstrapTest.of(null, fit.auxiliary[term].hansen, draws)


def _technology(
    sample: Sample, fit: BothSteps, fits: list[BothSteps]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame | None]:
    """Elasticities by industry, their means, and markups."""
    by_industry, mean, markups = (
        with_std_errors(quantity(sample, fit), [quantity(sample, one) for one in fits], index)
        for quantity, index in (
            (
                results.elasticities,
                pd.MultiIndex.from_product([sample.industries.to_list(), ELASTICITIES], names=["industry", "term"]),
            ),
            (results.mean_elasticities, pd.Index(ELASTICITIES, name="term")),
            (results.markups, pd.Index(sample.years if sample.spec.industry_output else [0], name="year")),
        )
    )
    # An industry that is one cluster is the same in every draw that has it, which would pass for precision.
    by_industry.loc[np.repeat(diagnostics.clusters_by_industry(sample) == 1, len(ELASTICITIES)), "std_error"] = np.nan
    return by_industry, mean, markups if sample.spec.industry_output else None
