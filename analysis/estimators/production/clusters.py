"""The clusters of a sample, and the sample that a bootstrap draw of them makes."""

import numpy as np

from tradewake.analysis.estimators.production.sample import Sample


class Clusters:
    """Groups of whole firms. A firm that changes cluster stays in its first, so that its lags stay with it."""

    def __init__(self, sample: Sample, labels: np.ndarray) -> None:
        self._first = np.flatnonzero(np.r_[True, np.diff(sample.firm) != 0])
        self._years = np.diff(np.r_[self._first, len(sample)])
        self.movers = len(np.unique(sample.firm[labels != np.repeat(labels[self._first], self._years)]))
        # Numbered by their data, not their names, so that renaming firms or clusters changes no draw.
        keys = [sample.year[self._first], self._years, *(values[self._first] for values in sample.columns.values())]
        place = np.argsort(np.lexsort(keys))
        names, cluster = np.unique(labels[self._first], return_inverse=True)
        earliest = np.full(len(names), len(place))
        np.minimum.at(earliest, cluster, place)
        self._of_firm = np.argsort(np.argsort(earliest))[cluster]
        self._sample = sample
        self.count = len(names)

    @property
    def of_row(self) -> np.ndarray:
        return np.repeat(self._of_firm, self._years)

    def resample(self, counts: np.ndarray) -> Sample:
        """Each cluster so many times. Each copy of a firm is a new firm."""
        firms = np.repeat(np.arange(len(self._first)), counts[self._of_firm])
        years = self._years[firms]
        rows = np.arange(years.sum()) + np.repeat(self._first[firms] - (np.cumsum(years) - years), years)
        return self._sample.take(rows, firm=np.repeat(np.arange(len(firms)), years))
