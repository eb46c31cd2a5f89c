"""BNF with names in angle brackets: of the Algol 60 report, of textbooks, of the SQL standards."""

from grammardb.formats.bnf import layout
from grammardb.formats.bnf.bodies import parse_body
from grammardb.formats.bnf.pieces import split_bodies
from grammardb.formats.ebnf.assembly import assemble, leading_bars_are_layout
from grammardb.formats.source import Source
from grammardb.model import Grammar, Rule


def read(source: Source) -> Grammar:
    written = layout.find_rules(source)
    leading_bars = leading_bars_are_layout(source)
    rules = [
        Rule(rule.name, parse_body(source, rule, pieces, leading_bars), source.name, rule.line)
        for rule, pieces in zip(written, split_bodies(source, written), strict=True)
    ]
    return assemble(source, "bnf", rules)


def evidence(text: str) -> float:
    return sum(2 if head["sign"] == "::=" else 1 for head in layout.HEAD.finditer(text))
