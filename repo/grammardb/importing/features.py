"""Comparing grammars: whether two have the same text, and how much they have in common."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import sha256
from zlib import crc32

from grammardb.errors import GrammarError
from grammardb.grammar.expressions import Choice, Literal, Ref, walk
from grammardb.grammar.model import END_OF_INPUT, Grammar
from grammardb.grammar.render import render
from grammardb.notations.readers.common.decoding import decode

# Thresholds of `similarity`. Unrelated grammars share little but punctuation and names like `expr`.
UNRELATED = 0.05
RELATED = 0.25
SIMILAR = 0.4
NEARLY_EQUAL = 0.8

# In other notations a grammar is named after its file, which says nothing about its content.
_DECLARE_A_NAME = ("antlr", "antlr3", "tree-sitter", "dmg-json")
# With fewer rules, an ordinary edit can change everything.
_RULES_TO_JUDGE = 3


@dataclass(frozen=True)
class Features:
    """What grammars are compared by: a name, and hashes of rule names, alternatives, terminals."""

    name: str
    declared: bool
    rules: int
    hashes: "array[int]"


def features_of(grammar: Grammar) -> Features:
    hashes = {crc32(text.encode("utf-8", "backslashreplace")) for text in _features(grammar)}
    declared = grammar.format in _DECLARE_A_NAME
    return Features(grammar.name.casefold(), declared, len(grammar.rules), array("I", hashes))


def _features(grammar: Grammar) -> Iterator[str]:
    names = set()
    for rule in grammar.rules:
        yield f"symbol {rule.name}"
        for option in rule.body.alternatives if isinstance(rule.body, Choice) else (rule.body,):
            yield f"alternative {render(option)}"
        for part in walk(rule.body):
            if type(part) is Ref:
                names.add(part.name)
            elif type(part) is Literal:
                yield f"literal {part.text}"
    yield from (f"symbol {name}" for name in names - {END_OF_INPUT})


def similarity(one: Features, other: Features) -> float:
    """The Jaccard index of the two grammars' features, from 0 to 1."""
    shared = len(set(one.hashes).intersection(other.hashes))
    return shared / (len(one.hashes) + len(other.hashes) - shared)


def renamed(old: Features, new: Features) -> bool:
    """Whether both grammars declare a name, and not the same."""
    return old.declared and new.declared and old.name != new.name


def disjoint(old: Features, new: Features) -> bool:
    """Whether two grammars share next to nothing, and are large enough for that to count."""
    return min(old.rules, new.rules) >= _RULES_TO_JUDGE and similarity(old, new) < UNRELATED


def replaces(old: Features, new: Features) -> bool:
    """Whether a file that held `old` now holds another grammar, rather than a later version."""
    if old.declared and new.declared:
        return renamed(old, new) and similarity(old, new) < SIMILAR
    return disjoint(old, new)


def resumes(old: Features, new: Features) -> bool:
    """Whether a file continues the grammar that was once deleted from its path."""
    return similarity(old, new) >= (SIMILAR if renamed(old, new) else RELATED)


def text_digest(contents: Iterable[bytes]) -> str:
    """A digest of files as text, which line ends and the Unicode encoding do not change."""
    digest = sha256()
    for content in contents:
        try:
            text, guessed_at = decode(content, "")
            content = f"{guessed_at}\0".encode() + text.encode("utf-8", "surrogatepass")
        except GrammarError:
            content = content.replace(b"\r\n", b"\n")
        digest.update(sha256(content).digest())
    return digest.hexdigest()
