"""What `tradewake estimate` prints: each analysis's first estimates, the user's own, and every warning."""

from collections.abc import Mapping

from tradewake.analysis.results.analysis import AnalysisResults
from tradewake.core import terminal

NAMES_SHOWN = 20  # names in a list


def show_results(by_analysis: Mapping[str, AnalysisResults]) -> None:
    for name, found in by_analysis.items():
        terminal.say(f"\n{name}", style="bold")
        shown = [one for i, one in enumerate(found.estimations) if i == 0 or one.is_users]
        for one in shown:
            terminal.say(f"{one.specification}: {one.sample}")
            columns = ["term", "estimate", "std_error"]
            terminal.table(columns, one.estimates.select(columns).rows())
        if others := [estimation.specification for estimation in found.estimations[1:] if not estimation.is_users]:
            more = f", and {len(others) - NAMES_SHOWN} more" if len(others) > NAMES_SHOWN else ""
            terminal.say(f"Also estimated: {', '.join(others[:NAMES_SHOWN])}{more}.")
        if found.exhibits:
            terminal.say(f"Tables: {', '.join(exhibit.name for exhibit in found.exhibits)}.")
        warned: dict[str, list[str]] = {}
        for estimation in filter(
            lambda estimation: estimation.is_shown, found.estimations
        ):  # an exhibit warns for the others
            for warning in estimation.warnings:
                warned.setdefault(warning, []).append(estimation.specification)
        terminal.warn(f"{warning} ({', '.join(where)})" for warning, where in warned.items())
        terminal.warn(dict.fromkeys(warning for exhibit in found.exhibits for warning in exhibit.warnings))
        for sentence in found.omitted:
            terminal.say(sentence)
