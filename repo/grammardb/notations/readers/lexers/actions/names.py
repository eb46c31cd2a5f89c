"""Telling which of a grammar's tokens a name in a scanner's code means."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache

_NAME = re.compile(r"\b[A-Za-z_]\w{0,100}+")


class TokenFinder:
    """A grammar's token names, and the prefix with which a scanner's `text` writes them."""

    def __init__(self, tokens: Iterable[str], text: str) -> None:
        self._tokens = set(tokens)
        self._endings: dict[str, list[str]] = defaultdict(list)
        for token in self._tokens:
            for _, ending in _cuts(token):
                self._endings[ending].append(token)
        names, cuts = _names_and_cuts(text)
        prefixes = Counter(prefix for prefix, rest in cuts if rest in self._tokens)
        del prefixes["make_"]
        prefix, count = prefixes.most_common(1)[0] if prefixes else ("", 0)
        self._prefix = prefix if count >= len(self._tokens.intersection(names)) else ""
        self._found: dict[str, str | None] = {}
        self._completed: dict[str, str | None] = {}

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.find(name) is not None

    def find(self, name: str) -> str | None:
        """The token of this name, with or without the scanner's prefix."""
        token = name if name in self._tokens else name.removeprefix(self._prefix)
        return self._found.setdefault(name, token if token in self._tokens else None)

    def completed(self, name: str) -> str | None:
        """The only token that is this name after a prefix, which an unseen macro may paste on."""
        found = self._endings.get(name, [])
        return self._completed.setdefault(name, found[0] if len(found) == 1 else None)

    def agrees_with(self, other: "TokenFinder") -> bool:
        """Whether it would have given every answer that `other` has given so far."""
        return all(self.find(name) == token for name, token in other._found.items()) and all(
            self.completed(name) == token for name, token in other._completed.items()
        )


@lru_cache(maxsize=4)
def _names_and_cuts(text: str) -> tuple[list[str], list[tuple[str, str]]]:
    names = sorted(set(_NAME.findall(text)))
    return names, [cut for name in names for cut in _cuts(name)]


def _cuts(name: str) -> list[tuple[str, str]]:
    if "_" not in name:
        return []
    return [(name[: m.end()], name[m.end() :]) for m in re.finditer("_", name[:40])]
