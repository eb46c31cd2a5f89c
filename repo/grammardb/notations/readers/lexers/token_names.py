"""Matching the names in a lexer's code with the names of a grammar's tokens."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache

from grammardb.grammar.model import Grammar
from grammardb.notations.readers.common.source import Source

_DECLARED = re.compile(r"%(?:define\s+api\.token\.prefix|token_prefix)[\s{\"]+(\w+)")
_JOINT = re.compile(r"(?<=_)|(?<=[a-z])(?=[A-Z])|(?<=^[A-Z])(?=[A-Z][a-z])")
_LONGEST_PREFIX = 24

Prefixes = tuple[str, str]  # what the code puts before a name, and what the grammar does
AS_IS: Prefixes = ("", "")


class TokenNames:
    """A grammar's token names, which code may write with another prefix, or with none."""

    def __init__(self, grammar: Grammar, source: Source) -> None:
        self._names = {token.name for token in grammar.tokens}
        declared = _DECLARED.search(source.bundle.texts.get(str(source.bundle.entry), ""))
        self.certain = {AS_IS, (declared[1] if declared else "", "")}
        self._by_ending: dict[str, list[str]] = defaultdict(list)
        for name in sorted(self._names):
            for cut in _cuts(name):
                self._by_ending[name[cut:]].append(name[:cut])

    def readings(self, name: str) -> dict[Prefixes, str]:
        """Each token that a name may stand for, by the prefixes that this takes."""
        cuts = {len(own) for own, _ in self.certain if name.startswith(own)} | set(_cuts(name))
        found = {(name[:cut], ""): name[cut:] for cut in sorted(cuts) if name[cut:] in self._names}
        return found | {("", own): own + name for own in self._by_ending.get(name, ())[:8]}

    def resolve(self, names: Iterable[str]) -> dict[str, str]:
        """The token of each name that has one, as it is or by the prefix that most have."""
        readings = {name: self.readings(name) for name in names}
        votes = Counter(p for found in readings.values() for p in found if not p[1])
        usual = [p for p, count in votes.most_common(1) if count > 1]
        order = [*usual, *sorted(self.certain)]
        return {
            name: tokens[0]
            for name, found in readings.items()
            if (tokens := [found[prefixes] for prefixes in order if prefixes in found])
        }


@lru_cache(maxsize=4096)
def _cuts(name: str) -> tuple[int, ...]:
    return tuple(at for joint in _JOINT.finditer(name[:_LONGEST_PREFIX]) if (at := joint.start()))
