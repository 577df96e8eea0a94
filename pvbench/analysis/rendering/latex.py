"""Tables and text as LaTeX that any engine compiles. Users' text stays text."""

import re
import textwrap
import unicodedata

from pvbench.analysis.rendering.tables import Table

# Estimates in points, at \footnotesize. The text of the class article is among the narrowest that journals use.
_TEXT_WIDTH, _DIGIT_WIDTH, _LETTER_WIDTH, _POWER_WIDTH, _COLUMN_GAP = 345, 4.3, 5.2, 17, 6
_LONGEST_LINE = 26  # characters; a column of longer text is wrapped
_LEAST_HEADING_LINE = 9  # characters
_NUMBER = re.compile(r"(-?[\d.]+)(?:e([+-]?\d+))?")
_LONG_TABLE_ROWS = 45
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\n": " "},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"},
    **{"Ω": r"$\Omega$", "µ": r"$\mu$", "μ": r"$\mu$", "°": r"$^\circ$", "²": "$^2$", "×": r"$\times$"},
    **{"α": r"$\alpha$", "β": r"$\beta$", "η": r"$\eta$", "φ": r"$\varphi$", "Φ": r"$\Phi$"},
    **{"±": r"$\pm$", "−": "$-$", "–": "--", "≈": r"$\approx$", "∞": r"$\infty$", "·": r"$\cdot$"},
    **{"†": r"\dag{}", "‡": r"\ddag{}", "≤": r"$\le$", "≥": r"$\ge$", "’": "'", "…": r"\dots{}"},
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u0327": "c"}


def to_latex(table: Table) -> str:
    """Booktabs tables that fit the page without shrinking. Columns that do not fit go on in a further table."""
    names, numeric, best = list(map(str, table.frame.columns)), table.is_numeric(), table.best_cells()
    texts = table.cells()
    columns = [[row[place] for row in texts] for place in range(len(names))]
    headings = [_heading_lines(name, column) for name, column in zip(names, columns, strict=True)]
    widths = list(map(_width, headings, columns, numeric))
    is_wrapped = [any(len(text) > _LONGEST_LINE for text in column) for column in columns]
    kinds = [
        rf">{{\raggedright\arraybackslash}}p{{{width - _COLUMN_GAP:.0f}pt}}" if wrapped else "r" if is_number else "l"
        for width, wrapped, is_number in zip(widths, is_wrapped, numeric, strict=True)
    ]
    is_long = len(texts) * (3 if any(is_wrapped) else 1) > _LONG_TABLE_ROWS
    packages = ["booktabs", *(["array"] if any(is_wrapped) else []), *(["longtable"] if is_long else [])]
    lines = [rf"% Needs \usepackage{{{','.join(packages)}}}"]
    for number, part in enumerate(_parts(widths)):
        caption = rf"\caption{{{latex_text(table.caption)}}}\label{{tab:{table.name}}}"
        caption = rf"\caption{{Table~\ref{{tab:{table.name}}}, continued.}}" if number else caption
        header = _row([_heading(headings[k], numeric[k]) for k in part])
        rows = [_row([_cell(row[k], numeric[k], (place, k) in best) for k in part]) for place, row in enumerate(texts)]
        lines += _environment("".join(kinds[k] for k in part), caption, header, rows, is_long=is_long)
    return "\n".join(lines) + "\n"


def _environment(kinds: str, caption: str, header: str, rows: list[str], *, is_long: bool) -> list[str]:
    size, head = rf"\footnotesize\setlength{{\tabcolsep}}{{{_COLUMN_GAP // 2}pt}}", [r"\toprule", header, r"\midrule"]
    if is_long:
        start = [f"{{{size}", rf"\begin{{longtable}}{{{kinds}}}", caption + r"\\"]
        return [*start, *head, r"\endfirsthead", *head, r"\endhead", *rows, r"\bottomrule\end{longtable}}"]
    start = [r"\begin{table}[htbp]\centering", caption + r"\smallskip", size, rf"\begin{{tabular}}{{{kinds}}}"]
    return [*start, *head, *rows, r"\bottomrule", r"\end{tabular}", r"\end{table}"]


def _parts(widths: list[float]) -> list[list[int]]:
    """The columns of each table. Every table repeats the first, which names the rows."""
    parts = [[0]]
    for place, width in enumerate(widths[1:], start=1):
        if len(parts[-1]) > 1 and sum(widths[k] for k in parts[-1]) + width > _TEXT_WIDTH:
            parts.append([0])
        parts[-1].append(place)
    return parts if widths else []


def _heading_lines(name: str, column: list[str]) -> list[str]:
    room = min(max([_LEAST_HEADING_LINE, *map(len, column)]), _LONGEST_LINE)
    return textwrap.wrap(name, room, break_long_words=False) or [""]


def _width(heading: list[str], column: list[str], numeric: bool) -> float:
    def of_cell(text: str) -> float:
        if numeric and (number := _NUMBER.fullmatch(text)):
            return _DIGIT_WIDTH * len(text) + (_POWER_WIDTH if number[2] else _DIGIT_WIDTH)
        return _LETTER_WIDTH * min(len(text), _LONGEST_LINE)

    return max([*map(of_cell, column), *(_LETTER_WIDTH * len(line) for line in heading)]) + _COLUMN_GAP


def _heading(lines: list[str], numeric: bool) -> str:
    stacked = r"\\".join(map(latex_text, lines))
    return rf"\shortstack[{'r' if numeric else 'l'}]{{{stacked}}}" if len(lines) > 1 else stacked


def _cell(text: str, numeric: bool, is_best: bool) -> str:
    if not (numeric and (number := _NUMBER.fullmatch(text))):
        return latex_text(text)
    # The series b is as wide as normal type, so the digits stay aligned.
    mantissa = re.sub(r"[\d.]+", r"\\mbox{\\fontseries{b}\\selectfont\g<0>}", number[1]) if is_best else number[1]
    return rf"${mantissa}{{\times}}10^{{{int(number[2])}}}$" if number[2] else f"${mantissa}$"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def latex_text(text: object) -> str:
    """Text in plain ASCII that any LaTeX engine compiles. A character it cannot set shows as its code."""
    return "".join(map(_latex_character, unicodedata.normalize("NFC", str(text))))


def _latex_character(character: str) -> str:
    if character in _LATEX or (character.isascii() and character.isprintable()):
        return _LATEX.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"(U+{ord(character):04X})"
