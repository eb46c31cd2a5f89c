"""The search for witnesses, which aims at what changed."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from random import Random

from grammardb.analysis.diff.changes import Change, diff
from grammardb.dmg.model import DMG, Kind
from grammardb.sentences.breaking.blame import Blame
from grammardb.sentences.breaking.judge import Judge, Witness
from grammardb.sentences.breaking.plans import Planner, Sentence
from grammardb.sentences.breaking.probes import Probe, probes
from grammardb.sentences.breaking.vocabulary import Vocabulary
from grammardb.sentences.generation.sizes import Plan
from grammardb.utils import digraph

_LEAST_SHARE = 6
_MOST_SHARE = 400
_MOST_INNER = 40
_SLACKS = (2, 4, 8, 16)


@dataclass(frozen=True)
class CheckedChange(Change):
    """A `Change`, with a text that it breaks if one was found.

    Attributes:
        witness: The shortest text found that the old grammar accepts and the new one rejects or
            groups differently; else None.
        effect: `rejected` or `regrouped`; None without a witness.
    """

    witness: str | None = None
    effect: str | None = None


@dataclass(frozen=True)
class Breakage:
    """The result of `find_breaking`.

    Attributes:
        changes: The rows of `diff`. A witness that no row explains gets one of the kind `sentence`.
        tried: How many sentences of the old grammar were tried.
        undecided: How many of them depend on a predicate or a scanner, and so were not judged.
    """

    changes: tuple[CheckedChange, ...]
    tried: int
    undecided: int


def find_breaking(old: DMG, new: DMG, *, tries: int = 3000) -> Breakage:
    """Search for texts that one grammar accepts and its successor rejects or groups differently.

    Args:
        old: The earlier grammar.
        new: The later grammar.
        tries: About the most texts to try.

    Returns:
        The changes, with witnesses that were confirmed by parsing with both grammars. Finding none
            does not prove that there are none.
    """
    changes = diff(old, new)
    search = _Search(old, new, changes)
    search.run(tries)
    rows = [CheckedChange(**vars(change)) for change in changes]
    for row, witness in search.found.items():
        if row is None:
            rows.append(CheckedChange("changed", "sentence", witness.text))
        at = -1 if row is None else row
        rows[at] = replace(rows[at], witness=witness.text, effect=witness.effect)
    return Breakage(tuple(rows), search.judge.tried, search.judge.undecided)


class _Search:
    """One search. `found` has each row's shortest witness, and under None an unexplained one."""

    def __init__(self, old: DMG, new: DMG, changes: list[Change]) -> None:
        self._old, self._new, self._changes = old, new, changes
        self._renamed = {change.old_name: change.name for change in changes if change.old_name}
        keeps_starts = not new.grammar.starts and all(c.kind != "start" for c in changes)
        self.judge = Judge(old, new, self._renamed, keeps_starts)
        self._planner = Planner(old, old.memo(Vocabulary).obscure)
        self._blame = Blame(old, new, changes)
        self._probes = [*self._reserved_words(), *probes(old, new, self._renamed)]
        self._joinable = _joinable_signs(old, new)
        self.found: dict[int | None, Witness] = {}

    def run(self, tries: int) -> None:
        planner = self._planner
        if not planner.starts:
            return
        for probe in self._probes:
            self._try_lexeme(probe, _share(tries // 3, len(self._probes)))
        lost = [edge for edge in self._blame.lost if planner.is_used(edge[0])]
        for edge in lost:
            self._try(self._uses_of(*edge, _share(tries // 3, len(lost))), [self._blame.lost[edge]])
        # An alternative that stays may be shadowed by one that is new, or has moved before it.
        kept = [
            (rule, step)
            for rule in map(self._old.rules.__getitem__, sorted(self._touched_rules()))
            for step in planner.steps(rule)
            if planner.is_used(rule) and (rule, step) not in self._blame.lost
        ]
        for edge in kept[: tries // 12]:
            self._try(self._uses_of(*edge, min(max(tries // 12 // len(kept), 2), _MOST_SHARE)))
        effort = tries if self._changes else tries // 10
        ranks_moved = any(c.kind == "precedence" or c.change == "reordered" for c in self._changes)
        self._try(islice(self._nested_operators(), effort // (4 if ranks_moved else 10)))
        self._try(self._anywhere(effort // 12))

    def _try(self, texts: Iterable[str], aim: list[int] | None = None) -> None:
        for spaced in texts:
            joined = (a.sub(sign, spaced) for a, sign in self._joinable if a.search(spaced))
            if self._can_improve(spaced, aim) and (witness := self.judge.witness(spaced)):
                self._keep(witness, self._explain(witness))
                continue
            for text in joined:
                if witness := self.judge.witness(text):
                    signs = (s for _, s in self._joinable if s in text and s not in spaced)
                    probe = Probe(sign := next(signs, ""), None, "", _token_of(self._new, sign))
                    self._keep(witness, self._blame.of_lexeme(probe))

    def _explain(self, witness: Witness) -> list[int]:
        """The rows of a misread lexeme where the error is, or else those of the rules."""
        leaves, nodes = witness.outline.leaves, self._old.nodes
        misread = [
            probe
            for probe in self._probes
            if probe.node is not None
            and nodes[probe.node].kind is Kind.LEXICAL
            and not witness.groups
            and (probe.node, probe.text) in leaves[: witness.at + 1]
        ]
        for probe in misread:
            if (probe.node, probe.text) in leaves[witness.at :][:1]:
                return self._blame.of_lexeme(probe) or self._blame.of(witness)
        return self._blame.of(witness, misread)

    def _can_improve(self, text: str, rows: list[int] | None) -> bool:
        found = self.found
        return not rows or any(r not in found or len(text) < len(found[r].text) for r in rows)

    def _keep(self, witness: Witness, rows: list[int]) -> None:
        explained: list[int | None] = [*rows]
        for row in explained or [None]:
            if row not in self.found or len(witness.text) < len(self.found[row].text):
                self.found[row] = witness

    def _touched_rules(self) -> set[str]:
        """The old names of the rules that changed in more than their names."""
        old_names = {new: old for old, new in self._renamed.items()}
        changes = (c for c in self._changes if c.removed or c.added or c.change == "reordered")
        names = {old_names.get(c.name, c.name) for c in changes if c.kind != "keyword"}
        return names & self._old.rules.keys()

    def _reserved_words(self) -> Iterator[Probe]:
        words, identifier = self._new.memo(Vocabulary).words, self._old.memo(Vocabulary).identifier
        for word in self.judge.translation.reserved():
            node = self._new.nodes[words[word]]
            text = node.name if node.kind is Kind.TERMINAL else word
            yield Probe(text, identifier, "", node.token or node.name)

    def _try_lexeme(self, probe: Probe, share: int) -> None:
        """Put a lexeme in each place of its token. It is to blame if another one does no harm."""
        planner, node, rows = self._planner, probe.node, self._blame.of_lexeme(probe)
        if node is None:
            usual = self._text((planner.starts[0], [planner.starts[0]]))
            pairs = [(usual + probe.text, usual), (probe.text + usual, usual)]
        else:
            is_class = self._old.nodes[node].kind is Kind.LEXICAL
            places = planner.places(node, [(probe.text,)] if is_class else [node])
            both = islice(zip(places, planner.places(node, [node]), strict=True), 4 * share)
            texts = {self._text(own): plain for own, plain in both}
            pairs = [(text, self._text(plain)) for text, plain in islice(texts.items(), share)]
            if not is_class:
                pairs = [
                    (text.replace(self._old.nodes[node].name, probe.text), text) for text in texts
                ]
        for text, usual in sorted(pairs[:share], key=lambda pair: len(pair[0])):
            if self._can_improve(text, rows) and (witness := self.judge.witness(text)):
                if usual != text and (other := self.judge.witness(usual)):
                    self._keep(other, self._explain(other))
                else:
                    self._keep(witness, (usual != text and rows) or self._explain(witness))

    def _uses_of(self, rule: int, step: int, share: int) -> Iterator[str]:
        """Sentences with a lost alternative: its variants, in each place, and at random."""
        planner = self._planner
        plan: Plan = planner.through(rule, step) if self._old.nodes[rule].edges else [rule]
        if not planner.is_viable(plan):
            return
        variants = (self._text(planner.place(rule, p)) for p in planner.variants(plan))
        yield from _distinct(variants, share // 2)
        yield from _distinct(map(self._text, planner.places(rule, plan)), share // 3)
        for slack in _SLACKS * (share // 24):
            # Only the alternative grows, so the steps are taken from a tree of the rule alone.
            steps = planner.tree((rule, plan), slack).steps
            yield self._text(planner.place(rule, [(step,) for step in steps]))

    def _nested_operators(self) -> Iterator[str]:
        """Sentences with one operator in an operand of another, those that changed first."""
        planner, nodes = self._planner, self._old.nodes
        ranked = [change for change in self._changes if change.kind == "precedence"]
        names = {word.strip("',") for c in ranked for word in " ".join([c.name, *c.added]).split()}
        rules = self._touched_rules()
        operators, rng, pairs = planner.operators(), Random(0), []

        def change_in(rule: int, form: Plan) -> int:
            used = (nodes[item] for item in form if isinstance(item, int))
            step = form[0][0] if nodes[rule].kind is Kind.OR and isinstance(form[0], tuple) else 1
            named = any(node.name in names or node.token in names for node in used)
            return 2 * named + (nodes[rule].name in rules) + ((rule, step) in self._blame.lost)

        forms = {
            rule: [(change_in(rule, form), form, at) for form, at in own if planner.is_viable(form)]
            for rule, own in operators.items()
        }

        @cache
        def fitting(operand: int) -> list[tuple[int, int, Plan]]:
            lowers = sorted(digraph.reachable(planner.units, [operand]) & forms.keys())
            inners = [(change, lower, form) for lower in lowers for change, form, _ in forms[lower]]
            return sorted(inners, key=lambda inner: (-inner[0], rng.random()))

        for rule, own in forms.items():
            for change, form, operands in own:
                for at in operands:
                    operand = form[at]
                    assert isinstance(operand, int)
                    inners = fitting(operand)
                    pairs += [
                        (-change - other, rng.random(), rule, form, at, operand, lower, inner)
                        for other, lower, inner in inners[: None if change else _MOST_INNER]
                    ]
        for *_, rule, form, at, operand, lower, inner in sorted(pairs):
            nested = [*form[:at], *planner.descent(operand, lower, inner), *form[at + 1 :]]
            yield self._text(planner.place(rule, nested))

    def _anywhere(self, share: int) -> Iterator[str]:
        """Short and random sentences, for a changed start and for what no row points at."""
        planner = self._planner
        for start in planner.starts:
            each = _share(share, 2 * len(planner.starts))
            yield from _distinct((self._text((start, p)) for p in planner.variants([start])), each)
            for slack in _SLACKS * (each // len(_SLACKS)):
                yield planner.tree((start, [start]), slack).text

    def _text(self, sentence: Sentence) -> str:
        return self._planner.tree(sentence).text


def _share(tries: int, aims: int) -> int:
    return min(max(tries // aims, _LEAST_SHARE), _MOST_SHARE)


def _distinct(texts: Iterable[str], limit: int) -> Iterator[str]:
    """The first `limit` different texts, unless repeats abound."""
    seen: set[str] = set()
    for text in islice(texts, 8 * limit):
        if len(seen) == limit:
            return
        if text not in seen:
            seen.add(text)
            yield text


def _joinable_signs(old: DMG, new: DMG) -> list[tuple[re.Pattern[str], str]]:
    """The new signs, such as `--`, each with a pattern of the old tokens that it would swallow."""
    before, after = ({n.name for n in d.nodes if n.kind is Kind.TERMINAL} for d in (old, new))
    if not new.grammar.dialect.has_lexer:
        return []
    signs = sorted(sign for sign in after - before if re.fullmatch(r"[^\w\s\\]{2,}", sign))
    return [(re.compile(" ?".join(map(re.escape, sign))), sign) for sign in signs]


def _token_of(dmg: DMG, text: str) -> str:
    return next((node.token for node in dmg.nodes if node.name == text and node.token), text)
