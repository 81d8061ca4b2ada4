"""The words that tables print for terms."""

from collections.abc import Iterable, Mapping

from tradewake.analysis.specifications.formulas import Mistake, split


class Labels:
    """Spaces in a term make no difference. A product, or a category's level, is labelled from its parts."""

    def __init__(self, labels: Mapping[str, str]) -> None:
        self._labels = {squeezed(term): label for term, label in labels.items()}
        self.used: set[str] = set()

    def _find(self, term: str) -> str | None:
        self.used.add(squeezed(term))
        return self._labels.get(squeezed(term))

    def _of_factor(self, factor: str) -> str:
        name, is_level, level = factor.partition("=")
        of_category = self._find(name) if is_level else None
        return self._find(factor) or (f"{of_category}: {level}" if of_category else factor)

    def of(self, term: str) -> str:
        parts = [part.strip() for part in split(term, "*")] if len(split(term, "+-")) == 1 or "=" in term else [term]
        labelled = [self._of_factor(part) for part in parts]
        return self._find(term) or (term if labelled == parts else " × ".join(labelled))

    def of_terms(self, terms: Iterable[str]) -> dict[str, str]:
        """Those that have one."""
        found = {term: self.of(term) for term in terms}
        if twice := [label for label in found.values() if list(found.values()).count(label) > 1]:
            raise Mistake(f'Two of its terms are labelled "{twice[0]}". Give each its own in `labels`.')
        return {term: label for term, label in found.items() if label != term}


def squeezed(term: str) -> str:
    return "".join(term.split())
