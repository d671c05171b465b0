"""The three tables as LaTeX that needs no package. Every label is escaped, and so stays text."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator, Sequence

from swarm_planner.studies.paper.sheets import LEVEL, LOSS, TIE, WIN, Mean, Rank, Verdict

_MOST_COLUMNS = 3  # of optimisers in one table, which then fits the width of a page
_MOST_ROWS = 40  # likewise, its height
_SIGNS = {WIN: "+", TIE: "=", LOSS: "-"}
_SPECIAL = {
    **{character: f"\\{character}" for character in "_&%#{}"},
    **{character: f"{{{character}}}" for character in "[]*-`"},  # else a row's options, or part of a ligature
    **{character: f"\\texttt{{\\symbol{{{ord(character)}}}}}" for character in '\\^~"$<>|'},
}
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"  # that plain LaTeX can set
_DIRECT = "ßæÆøØłŁœŒ–—"  # noqa: RUF001
_GREEK = dict(zip(
    "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "  # noqa: SIM905
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
    strict=True,
))  # fmt: skip


def escaped(text: str) -> str:
    """A character that plain LaTeX has no glyph for is shown by its number."""
    return "".join(map(_escaped_character, unicodedata.normalize("NFC", " ".join(text.split()))))


def means_tables(means: list[Mean]) -> Iterator[str]:
    measures = " or ".join(dict.fromkeys(each.measure for each in means))
    caption = (
        f"Mean $\\pm$ standard deviation of the {measures} over {means[0].runs} runs. The best mean is in bold. "
        "In brackets: the runs that succeeded, where some did not."
    )
    return _split(caption, "Problem", {(each.problem, each.optimizer): _mean_cell(each) for each in means})


def wilcoxon_tables(verdicts: list[Verdict]) -> Iterator[str]:
    if not verdicts:
        return
    cells = {(each.problem, each.rival): f"${_number(each.holm_p, 2)}\\;({_SIGNS[each.verdict]})$" for each in verdicts}
    totals = {rival: "/".join(map(str, tally)) for rival, tally in tallies(verdicts).items()}
    caption = (
        f"Wilcoxon's rank-sum test of {escaped(verdicts[0].reference)} against each rival: two-sided $p$, with Holm's "
        f"correction over the rivals on each problem. At {LEVEL} it wins ($+$), ties ($=$) or loses ($-$)."
    )
    yield from _split(caption, "Problem", cells, {"Wins/ties/losses": totals})


def friedman_tables(ranks: list[Rank], problems: int) -> Iterator[str]:
    caption = f"Friedman's mean ranks over {f'{problems} problems' if problems > 1 else 'the seeds'}; 1 is best."
    if ranks and not math.isnan(ranks[0].friedman_p):
        caption += f" Friedman's test: $p = {_number(ranks[0].friedman_p, 2)}$."
    cells = {(each.optimizer, "Mean rank"): _bold(f"{each.mean_rank:.2f}", each[1] == ranks[0][1]) for each in ranks}
    return _split(caption, "Optimiser", cells)


def tallies(verdicts: list[Verdict]) -> dict[str, list[int]]:
    """Against each rival: wins, ties and losses."""
    rivals = dict.fromkeys(each.rival for each in verdicts)
    return {
        rival: [sum(each.rival == rival and each.verdict == kind for each in verdicts) for kind in _SIGNS]
        for rival in rivals
    }


def figure(files: Sequence[str], caption: str) -> str:
    pictures = [f"\\includegraphics[width=0.49\\linewidth]{{{file}}}" for file in files]
    return "\n".join(
        ["\\begin{figure}[htbp]", "\\centering", *pictures, f"\\caption{{{escaped(caption)}}}", "\\end{figure}\n"]
    )


def document(title: str, parts: Sequence[str]) -> str:
    opening = (
        "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n\\usepackage{graphicx}\n\\begin{document}\n"
    )
    return f"{opening}\\section*{{{escaped(title)}}}\n" + "".join(parts) + "\\end{document}\n"


def _escaped_character(character: str) -> str:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    if character in _DIRECT or (letter.isascii() and letter.isalpha() and len(accents) == 1 and _can_be_set(character)):
        return character
    if character.isascii() and character.isprintable():
        return _SPECIAL.get(character, character)
    return f"(U+{ord(character):04X})"


def _can_be_set(letter: str) -> bool:
    return ord(letter) < 0x180 and unicodedata.normalize("NFD", letter)[1] in _ACCENTS


def _mean_cell(mean: Mean) -> str:
    text = "none" if not mean.scored else _bold(_number(mean.mean, 6), mean.best)
    if not math.isnan(mean.deviation):
        text += f" $\\pm\\,{_number(mean.deviation, 2)}$"
    return text if mean.successes == mean.runs else f"{text} ({mean.successes})"


def _bold(number: str, is_best: bool) -> str:
    return f"$\\mathbf{{{number}}}$" if is_best else f"${number}$"


def _number(value: float, digits: int) -> str:
    mantissa, _, exponent = f"{value:#.{digits}g}".partition("e")
    return mantissa.rstrip(".") + (f"\\times10^{{{int(exponent)}}}" if exponent else "")


def _split(
    caption: str, corner: str, cells: dict[tuple[str, str], str], footer: dict[str, dict[str, str]] | None = None
) -> Iterator[str]:
    """As many tables as it takes to fit pages. `cells` is LaTeX already, by row and column."""
    rows, columns = (list(dict.fromkeys(key[side] for key in cells)) for side in (0, 1))
    width = _MOST_COLUMNS + (len(columns) % _MOST_COLUMNS == 1)  # rather than leave one column by itself
    for first_column in range(0, len(columns), width):
        shown = columns[first_column : first_column + width]
        for first_row in range(0, len(rows), _MOST_ROWS):
            body = [
                _row(escaped(row), [cells.get((row, column), "") for column in shown])
                for row in rows[first_row : first_row + _MOST_ROWS]
            ]
            if first_row + _MOST_ROWS >= len(rows):
                body += [
                    f"\\hline\n{_row(name, [row[each] for each in shown])}" for name, row in (footer or {}).items()
                ]
            yield "\n".join([
                "\\begin{table}[htbp]", "\\centering\\footnotesize", f"\\caption{{{caption}}}\\smallskip",
                f"\\begin{{tabular}}{{l{'r' * len(shown)}}}", "\\hline", _row(corner, list(map(escaped, shown))),
                "\\hline", *body, "\\hline", "\\end{tabular}", "\\end{table}\n",
            ])  # fmt: skip


def _row(heading: str, cells: list[str]) -> str:
    return " & ".join([heading, *cells]) + " \\\\"
