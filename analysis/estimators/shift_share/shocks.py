"""Shocks net of the controls, where the user knows them: the shock-level view of Borusyak, Hull and Jaravel (2022)."""

from dataclasses import dataclass

import numpy as np

from tradewake.analysis.estimators.regression.least_squares import least_squares
from tradewake.analysis.estimators.regression.rank import compress, independent_columns
from tradewake.analysis.estimators.results import EstimationError
from tradewake.analysis.estimators.shift_share.sample import SINGLE_PRECISION, Sample
from tradewake.analysis.estimators.shift_share.sectors import Shares

UNEXPLAINED = 1e-3  # of the instrument's variation, beyond which it is not the shares times the shocks


@dataclass(frozen=True)
class Shocks:
    raw: np.ndarray
    residual: np.ndarray
    cluster: np.ndarray  # in which each sector's score is counted
    warnings: tuple[str, ...] = ()
    rest: np.ndarray | None = None  # each row's share in one more sector, the last, which has no shock


def known_shocks(
    sample: Sample, shares: Shares, shocks: np.ndarray, controls: np.ndarray, cluster: np.ndarray
) -> Shocks:
    """Residuals of the exposure-weighted regression of `shocks` on `controls`, whose first column is the constant."""
    exposure, total = np.abs(shares.T @ sample.weights), shares @ controls[:, :1]
    rest, notes = None, []
    if sample.size(sample.net(total))[0] > SINGLE_PRECISION * sample.size(total)[0]:
        rest = max(1, total.max()) - total[:, 0]
        exposure, shocks = np.r_[exposure, sample.weights @ rest], np.r_[shocks, 0]
        controls, cluster = np.ones((len(shocks), 1)), np.r_[cluster, cluster.max() + 1]
        notes.append(
            "The sum of a row's shares varies and is not a control, so the estimate also compares more exposed rows "
            "with less exposed ones, which random shocks do not justify. The rest of each row's shares counts as one "
            "more sector, with a shock of 0. To control for the sum, pass `shock_controls=[]`."
        )
    small = compress(np.c_[controls, shocks] * np.sqrt(exposure)[:, None])
    kept = independent_columns(small[:, :-1], np.linalg.norm(small[:, :-1], axis=0))
    fitted = controls[:, kept] @ least_squares(small[:, -1], small[:, :-1][:, kept]).params
    return Shocks(shocks, shocks - fitted, cluster, tuple(notes), rest)


def check_instrument(sample: Sample, instrument: np.ndarray, rebuilt: np.ndarray, name: str) -> None:
    net, gap = sample.size(sample.net(np.c_[instrument, instrument - rebuilt]))
    if gap > UNEXPLAINED * net:
        raise EstimationError(
            f"{name} is not `shares` times `shocks`: the gap is {gap / net:.1%} of its variation. Check that the rows "
            "of `shares` follow the data, and that its columns follow `shocks`."
        )
