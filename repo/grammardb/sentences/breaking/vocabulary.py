"""How the tokens of two versions correspond, where a grammar does not define them.

Such a token is only a name, and its scanner is elsewhere. So a token that is gone may be any token
that is new, and a text counts as rejected only if it is under every such reading.
"""

import re
from collections.abc import Mapping
from random import Random

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.keywords import find_keywords
from grammardb.dmg.model import DMG, Kind, Node
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import Ref
from grammardb.sentences.breaking.plans import unit_edges
from grammardb.sentences.generation.lexemes import Lexemes
from grammardb.sentences.lexing.lexer import is_end, is_undefined, lexer_for, placeholder
from grammardb.utils import digraph

# Names that authors give to signs and to classes of lexemes, which reserve no word.
_NO_WORD = re.compile(
    r"(?:[lr]|left|right|open|close|double|bit|log|un?|dbl)?"
    r"(?:plus|minus|times|star|mult?|div|divide|slash|mod|pow|power|exp|add|sub|neg|inc|dec|incr"
    r"|decr|eq|equals?|neq?|[lg][te]q?|less|greater|assign|arrow|dots?|comma|colon|semi|semicolon"
    r"|par|paren|brace|brack|bracket|curly|square|angle|sh[lr]|shift|amp|ampersand|pipe|bar|caret"
    r"|tilde|bang|hash|at|dollar|percent|question|quote|backslash|ellipsis|concat|range|and|or"
    r"|xor|not|op|int|integer|float|real|char|str|hex|oct|bool|text|regexp?|space|error)+"
)
_IDENTIFIER = re.compile(r"(?:^|_)(?:id|ident|identifier|name)$", re.IGNORECASE)


class Vocabulary:
    """The 0-nodes of one grammar that its rules use.

    Attributes:
        tokens: Each one's index, by the name of its token or else its text.
        identifier: The undefined token that the scanner presumably makes of any other word.
        words: The keywords that are surely spelled as a word, by that word.
        obscure: The names of undefined tokens that a grammar's lists of keywords leave out.
    """

    def __init__(self, dmg: DMG) -> None:
        nodes = dmg.nodes
        used = sorted({target for targets in dmg.successors.values() for target in targets})
        leaves = [i for i in used if nodes[i].rule is None and not is_end(nodes[i])]
        self.tokens = {nodes[i].token or nodes[i].name: i for i in leaves}
        self.identifier: int | None = None
        self.words: dict[str, int] = {}
        self.obscure: set[str] = set()
        undefined = [index for index in leaves if is_undefined(nodes[index])]
        if not undefined or dmg.grammar.dialect.algorithm is not Algorithm.LALR:
            return
        found, units = find_keywords(dmg, Derivation(dmg)), dmg.memo(unit_edges)
        named = [i for i in undefined if _IDENTIFIER.search(nodes[i].name)]
        below = digraph.reachable(units, [dmg.rules[n] for n in dmg.rules if n == found.identifier])
        self.identifier = min(
            (index for index in named if index not in found.keywords),
            key=lambda index: (nodes[index].name != found.identifier, index not in below),
            default=None,
        )
        listed = {target for rule in found.listings for target in units[rule]}
        has_lists = 2 * len(listed) > len(found.keywords)
        for index in sorted(found.keywords):
            if (
                index in listed
                or not nodes[index].inferred
                or (not has_lists and _is_word(dmg, index))
            ):
                self.words.update((w, index) for w in nodes[index].spellings if w.isidentifier())
        if has_lists:
            plain = listed | {self.identifier}
            self.obscure = {nodes[i].name for i in undefined if i not in plain}


def _is_word(dmg: DMG, index: int) -> bool:
    """Whether a token that is only a name is taken for a keyword, and not for a sign or a class."""
    node = dmg.nodes[index]
    if any(_NO_WORD.fullmatch(part) for part in node.spellings[0].split("_")):
        return False
    if any(symbol == Ref(node.name) for level in dmg.grammar.levels for symbol in level.symbols):
        return False
    # What stands between two rules alone is more likely an operator.
    return not any(
        dmg.nodes[user].kind is Kind.AND
        and targets[1:-1] == [index]
        and all(dmg.nodes[side].is_rule for side in targets[::2])
        for user, targets in dmg.successors.items()
    )


class Translation:
    """What the tokens of an old grammar may be called in a new one."""

    def __init__(self, old: DMG, new: DMG, renamed: Mapping[str, str]) -> None:
        self._old, self._new, self._renamed = old, new, renamed
        self._before, self._after = old.memo(Vocabulary), new.memo(Vocabulary)
        self._lexemes = Lexemes(lexer_for(new), Random(0))
        self._spelled = {w for i in self._after.tokens.values() for w in new.nodes[i].spellings}
        known = {w for i in self._before.tokens.values() for w in old.nodes[i].spellings}
        self._fresh = [
            index
            for name, index in self._after.tokens.items()
            if name not in self._before.tokens and known.isdisjoint(new.nodes[index].spellings)
        ]
        self._gone = {
            name
            for name, index in self._before.tokens.items()
            if name not in self._after.tokens
            and self._spelled.isdisjoint(old.nodes[index].spellings)
        }

    def reserved(self) -> list[str]:
        """The new keywords, which the old grammar's scanner presumably read as identifiers."""
        if self._before.identifier is None:
            return []
        heirs = {self._renamed.get(name) for name in self._gone}
        return [
            word
            for word, index in self._after.words.items()
            if index in self._fresh
            and (node := self._new.nodes[index]).token not in heirs
            and not (self._gone and node.inferred and not self._after.obscure)
        ]

    def readings(self, index: int, text: str) -> list[str]:
        """The texts that may stand for an old lexeme in the new grammar; none if it is unknown."""
        node = self._old.nodes[index]
        name = node.token or node.name
        if index == self._before.identifier and text != placeholder(node):
            return [text]
        same = self._after.tokens.get(name, self._after.tokens.get(self._renamed.get(name, "")))
        only_a_name = _is_only_a_name(self._old, node)
        if same is not None:
            if not (only_a_name or _is_only_a_name(self._new, self._new.nodes[same])):
                return [text]
            return [self._text(same)]
        if only_a_name and (name in self._new.rules or self._is_made_up(node)):
            return []
        heirs = [i for i in self._fresh if only_a_name or is_undefined(self._new.nodes[i])]
        if name not in self._gone:
            return [text, *node.spellings] if only_a_name else [text]
        if self._after.identifier is not None and text.isidentifier():
            heirs.append(self._after.identifier)
        return [text, *map(self._text, heirs)]

    def _is_made_up(self, node: Node) -> bool:
        """Whether a lost token may be the scanner's variant of another, like `WITH_LA_UNIQUE`."""
        stems = (node.name[:at] for at, character in enumerate(node.name) if character == "_")
        is_listed = self._before.obscure and node.name not in self._before.obscure
        is_variant = any(stem in self._after.tokens for stem in stems)
        return node.name in self._gone and not is_listed and (is_variant or node.name[0] == "_")

    def _text(self, index: int) -> str:
        node = self._new.nodes[index]
        return node.name if node.kind is Kind.TERMINAL else self._lexemes.plain(index)


def _is_only_a_name(dmg: DMG, node: Node) -> bool:
    """Whether the token's text is decided elsewhere. Bison's alias is only for messages."""
    is_alias = dmg.grammar.dialect.algorithm is Algorithm.LALR and node.token is not None
    return is_undefined(node) or (is_alias and node.file not in dmg.memo(_scanner_files))


def _scanner_files(dmg: DMG) -> set[str]:
    scanning = dmg.grammar.scanning
    return {rule.file for rule in scanning.rules} if scanning else set()
