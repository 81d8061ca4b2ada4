"""The rows of a shift-share regression, and any variable net of its controls and fixed effects."""

from collections.abc import Mapping, Sequence

import numpy as np

from tradewake.analysis.estimators.panel import Frame
from tradewake.analysis.estimators.regression.design import Design
from tradewake.analysis.estimators.regression.rank import compress, independent_columns

# Shares often come in single precision, so sums of them match a user's own column only this closely.
SINGLE_PRECISION = 1e-5


class Sample:
    """Unlike the core's `Design`, it takes controls that are no columns of the frame, and gives unweighted rows."""

    def __init__(
        self,
        data: Frame,
        variables: Sequence[str],
        controls: Sequence[str] = (),
        absorb: Sequence[str] = (),
        weights: str | None = None,
        cluster: str | None = None,
        trends: Mapping[str, str] | None = None,
    ) -> None:
        clusters = [cluster] if cluster else []
        self.design = Design(data, [*variables, *controls], absorb, clusters, trends=trends, weights=weights)
        self.variables, self.controls = variables, self.design.independent(controls)
        self.position, self.weights = self.design.sample.positions, self.design.root_weights**2
        self.values = self.design.sample.matrix(variables)  # as they were given
        self.cluster = self.design.sample.codes[cluster] if cluster else None
        self._basis = np.empty((len(self), 0))  # of the controls, net of the fixed effects
        self._add(self.design.combine(self.controls, np.eye(len(self.controls))))

    def __len__(self) -> int:
        return len(self.position)

    @property
    def dropped(self) -> Mapping[str, int]:
        counts = dict(self.design.sample.dropped)
        without_weight = counts.pop("no weight", 0)
        return counts | {"zero weight": without_weight}

    def size(self, columns: np.ndarray) -> np.ndarray:
        return np.sqrt(self.weights @ columns**2)

    def net(self, columns: np.ndarray) -> np.ndarray:
        """Residuals of a weighted regression of each column on the controls and fixed effects."""
        return self._net_of_controls(self.design.absorbed(columns))

    def net_values(self) -> np.ndarray:
        return self._net_of_controls(self.design.combine(self.variables, np.eye(len(self.variables))))

    def _net_of_controls(self, absorbed: np.ndarray) -> np.ndarray:
        return (absorbed - (absorbed.T @ self._basis @ self._basis.T).T) / self.design.root_weights[:, None]

    def _add(self, columns: np.ndarray) -> None:
        """They are independent, and orthogonal to the controls so far."""
        self._basis = np.vstack([self._basis.T, np.linalg.inv(compress(columns)).T @ columns.T]).T

    def control_for(self, sums: np.ndarray) -> None:
        """Adds share-weighted sums to the controls, but for those that the others explain."""
        net = self.net(sums) * self.design.root_weights[:, None]
        kept = independent_columns(compress(net), self.size(sums), SINGLE_PRECISION)
        self._add(net[:, kept])
