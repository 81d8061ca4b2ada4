"""Tables in LaTeX, with booktabs. No text can become a command."""

import re
import unicodedata
from collections.abc import Sequence

from tradewake.analysis.output.publish.tables import Cell, Table

LONGEST_FLOAT = 36  # rows; a longer table runs over pages
GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon
    phi chi psi omega"""
SYMBOLS = {
    "−": "-",
    "×": r"\times",
    "²": "^2",
    "≤": r"\leq",
    "≥": r"\geq",
    "∞": r"\infty",
    "Δ": r"\Delta",
    "Σ": r"\Sigma",
}
SYMBOLS |= {chr(ord("α") + i): name if name == "o" else "\\" + name for i, name in enumerate(GREEK.split())}
ESCAPED = str.maketrans(
    {letter: "\\" + letter for letter in "&%$#_{}"}
    | {letter: "{" + letter + "}" for letter in "[]*"}  # a line break before them would take them as its options
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "`": r"\textasciigrave{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''"}
    | {letter: f"${symbol}$" for letter, symbol in SYMBOLS.items()}  # pdfLaTeX knows accents, but not these
)
NEEDS = r"% Needs \usepackage{booktabs,graphicx,longtable}."
STARS = r"\providecommand{\significance}[1]{\rlap{$^{#1}$}}"


def escape(text: str) -> str:
    one_line = "".join(" " if unicodedata.category(letter)[0] in "CZ" else letter for letter in text)
    return re.sub("-(?=-)", "-{}", one_line.translate(ESCAPED))


def _prose(text: str) -> str:
    """With its `names` set as code."""
    parts = re.split(r"`([^`]*)`", text)
    return "".join(rf"\texttt{{{escape(part)}}}" if i % 2 else escape(part) for i, part in enumerate(parts))


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return escape(cell)
    digits = escape(cell.digits.replace("-", "−").replace("inf", "∞"))
    if cell.is_error:
        return f"({digits})"
    return digits + (rf"\significance{{{'*' * cell.stars}}}" if cell.stars else "")


def _rows(rows: Sequence[Sequence[Cell]]) -> list[str]:
    return [" & ".join(map(_cell, row)) + r" \\" for row in rows]


def latex(table: Table, label: str) -> str:
    """For `\\input`. A table wider than the text is shrunk to fit, unless it runs over pages."""
    caption = rf"\caption{{{_prose(table.title)}}}\label{{tab:{label}}}"
    head = [r"\toprule", *_rows(table.header), r"\midrule"]
    rest = [*_rows(table.body), *([r"\midrule"] if table.footer else []), *_rows(table.footer), r"\bottomrule"]
    notes = rf"{{\footnotesize\noindent\emph{{Notes:}} {' '.join(map(_prose, table.notes))}\par}}"
    if len(table.body) > LONGEST_FLOAT:
        lines = [rf"{{\footnotesize\begin{{longtable}}{{{table.align}}}", caption + r" \\", *head, r"\endfirsthead"]
        lines += [*head, r"\endhead", *rest, r"\end{longtable}}", notes]
    else:
        lines = [r"\begin{table}[htbp]", caption, r"\begin{center}"]
        lines += [r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"]
        lines += [rf"\begin{{tabular}}{{{table.align}}}", *head, *rest, r"\end{tabular}}", r"\end{center}"]
        lines += [notes, r"\end{table}"]
    return "\n".join([NEEDS, STARS, *lines]) + "\n"


def document(names: Sequence[str]) -> str:
    """All the tables, one to a page."""
    start = [r"\documentclass{article}", r"\usepackage[T1]{fontenc}", r"\usepackage[margin=2cm]{geometry}"]
    start += [r"\usepackage{booktabs,graphicx,longtable}", r"\begin{document}"]
    return "\n".join([*start, *(rf"\input{{tables/{name}}}\clearpage" for name in names), r"\end{document}"]) + "\n"
