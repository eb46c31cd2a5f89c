"""Format a coverage report."""

import sys
from pathlib import Path

import grammardb
from grammardb_cli.display import terminal
from grammardb_cli.display.tree_text import rejection

_LONGEST_TEXT = 100
_NAMES_SHOWN = 3
_REASONS = {
    "unreachable": "unreachable",
    "lookahead": "used only in lookaheads or exceptions",
    "skipped": "skipped between tokens",
    "unproductive": "in no sentence",
    "recovery": "for error recovery",
    "merged": "repeats an alternative or its rule",
}


def print_report(result: "grammardb.Coverage", suggest: bool) -> None:
    """Print what is not counted, then what is missed, then the totals.

    What lies within something missed is left out, unless each is to have its sentence.
    """
    for row in result.uncovered:
        if row.status != "missed" and not row.implied:
            print(terminal.paint(_line(row, f"not counted ({_REASONS[row.status]})"), "dim"))
    missed = [row for row in result.uncovered if row.status == "missed"]
    shown = [row for row in missed if (row.kind != "rule" if suggest else not row.implied)]
    for row in shown:
        print(_line(row, "never used" if row.kind == "rule" else "never taken"))
        if suggest:
            print(f"    {_suggestion(row.suggestion)}")
    parsed = result.inputs - len(result.rejected)
    inputs = terminal.counted(result.inputs, "input")
    totals = (
        f"{result.percent:g}% covered: {result.alternatives_taken:,} of "
        f"{terminal.counted(result.alternatives, 'alternative')} and {result.rules_taken:,} of "
        f"{terminal.counted(result.rules, 'rule')}, by "
        f"{f'{parsed:,} of {inputs}' if result.rejected else inputs}."
    )
    print(terminal.paint(totals, "bold"))
    if suggest and (without := sum(row.suggestion is None for row in shown)):
        terminal.tell(
            f"No sentence was found for {without:,} of {len(shown):,}. An earlier alternative or "
            "token, precedence or a lookahead may rule them out, or the lexer may need its code.",
            "yellow",
        )


def tell_about_inputs(result: "grammardb.Coverage") -> None:
    """Print on stderr which inputs did not count, or not with all their trees."""
    sys.stdout.flush()
    for each in result.rejected:
        if each.error:
            error = grammardb.GrammarError(each.error, each.file, each.line or 0)
        else:
            parse = grammardb.Parse(False, each.line, each.column, each.found, each.expected)
            error = rejection(parse, Path(each.file), "")
        terminal.complain(terminal.plain(str(error)))
    if result.ambiguous:
        names = ", ".join(result.ambiguous[:_NAMES_SHOWN])
        if (rest := len(result.ambiguous) - _NAMES_SHOWN) > 0:
            names += f" and {rest:,} more"
        terminal.tell(f"Only the first of several trees counts for {names}.", "dim")
    if result.caveats:
        terminal.tell(f"The grammar uses {'; '.join(result.caveats)}.", "dim")


def _line(row: "grammardb.Uncovered", verdict: str) -> str:
    text = "" if row.text is None else f": {row.text}"
    if len(text) > _LONGEST_TEXT:
        text = text[: _LONGEST_TEXT - 1] + "…"
    return terminal.plain(f"{row.file}:{row.line}: {row.rule}: {verdict}{text}")


def _suggestion(text: str | None) -> str:
    if text is None:
        return terminal.paint("(no sentence was found)", "yellow")
    return terminal.paint(terminal.plain(text), "green") or terminal.paint("(empty input)", "dim")
