"""Changes to a flex scanner that the definitions of its tokens do not show."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from itertools import pairwise

from grammardb.analysis.diff.scanner_actions import action, brief_action
from grammardb.analysis.diff.symbols import Symbol
from grammardb.analysis.diff.versions import Difference, Versions
from grammardb.analysis.overlap import Overlaps
from grammardb.grammar.model import Token
from grammardb.grammar.render import quote, render
from grammardb.grammar.scanning import INITIAL, Do, Scanning, ScanRule, returned


def scanner_differences(versions: Versions) -> Iterator[Difference]:
    """The rules that came, went or changed, each said of the token that it helps to make."""
    old, new = versions.old.dmg.grammar.scanning, versions.new.dmg.grammar.scanning
    if not (old and new and new.rules) or old == new:
        return
    before, after, names = _by_head(old, new), _by_head(new, old), versions.new_names
    was_about, is_about = _subjects(old), _subjects(new)
    pairs = _paired(before, after)
    symbols: dict[str, Symbol] = {}  # one for each subject, so that it has one row
    for (a, b), place in zip(pairs, _places(pairs, after, new), strict=True):
        was, now = before.get(a), after.get(b)
        if all(rule is None or _is_plain(rule) for rule in (was, now)):
            continue
        if a == b and action(was, names) == action(now, {}):
            continue
        subject = is_about(now) if now else was_about(before[a])
        name = subject if now else names.get(subject, subject)
        symbol = symbols.setdefault(name, _symbol(versions, name, place))
        did, does = brief_action(was, names), brief_action(now, {})
        if a == b and did == does:
            does += ", with other conditions or variables"
        first, second = _labels(a, was, b, now)
        yield Difference(
            symbol, f"the scanner on {first}: {did}", f"the scanner on {second}: {does}"
        )
    if old.echoes != new.echoes:
        ends = ("skips" if own.echoes else "rejects" for own in (old, new))
        symbol = _symbol(versions, f"<{INITIAL}>", new.rules[0])
        yield Difference(symbol, *(f"the scanner {end} what no rule matches" for end in ends))


def scanner_order_differences(versions: Versions) -> Iterator[Difference]:
    """For each two rules that changed places, a text that now goes to the other."""
    old, new = versions.old.dmg.grammar.scanning, versions.new.dmg.grammar.scanning
    if not (old and new) or old == new:
        return
    after, is_about = _by_head(new, old), _subjects(new)
    places = {head: place for place, head in enumerate(after)}
    heads = [head for head in _by_head(old, new) if head in after and after[head].pattern]
    rules = [after[head] for head in heads]

    def is_disturbed(indexes: tuple[int, ...]) -> bool:
        return any(places[heads[a]] > places[heads[b]] for a, b in pairwise(indexes))

    everyone = tuple(range(len(rules)))
    if not is_disturbed(everyone):
        return
    overlaps = Overlaps([Token(head, after[head].pattern) for head in heads], {})
    seen = set()
    for match in overlaps.matches(everyone, is_disturbed):
        for state in new.states:
            active = [index for index in match.whole if state in rules[index].states]
            loser = min(active, default=0)
            winner = min(active, key=lambda index: places[heads[index]], default=0)
            if rules[winner].paths != rules[loser].paths and (winner, loser) not in seen:
                seen.add((winner, loser))
                text = "a text that both match" if match.text is None else quote(match.text)
                symbol = _symbol(versions, is_about(rules[winner]), rules[winner])
                takers = (rules[index].written or heads[index] for index in (loser, winner))
                yield Difference(symbol, *(f"the scanner reads {text} by {h}" for h in takers))


def _by_head(scanning: Scanning, other: Scanning) -> dict[str, ScanRule]:
    """The rules by their start conditions and patterns. A new condition renames no old rule."""
    shared = set(other.states)
    found: dict[str, ScanRule] = {}
    for rule in scanning.rules:
        states = sorted(shared.intersection(rule.states) or rule.states)
        head = "" if states == [INITIAL] else f"<{','.join(states)}> "
        head += "^" * rule.at_line_start + (render(rule.pattern) if rule.pattern else "<<EOF>>")
        found.setdefault(head + (f" / {render(rule.trailing)}" if rule.trailing else ""), rule)
    return found


def _is_plain(rule: ScanRule) -> bool:
    """Whether a token's definition says all that the rule does."""
    if not rule.pattern or rule.trailing or rule.at_line_start or INITIAL not in rule.states:
        return False
    term = returned(rule.paths[0]) if [len(path) for path in rule.paths] == [1] else None
    return isinstance(term, tuple) and term[0] == "token"


def _paired(before: dict[str, ScanRule], after: dict[str, ScanRule]) -> list[tuple[str, str]]:
    """The heads of each rule in both scanners; empty in one that does not have it.

    A rule whose head was edited is known by its pattern's text, or else by its action.
    """
    partners = {head: head for head in before if head in after}
    keys: list[Callable[[str, ScanRule], Hashable]] = [
        lambda head, rule: (_conditions(head), rule.written or rule.pattern),
        lambda head, rule: (rule.pattern, rule.trailing, rule.paths),
        lambda head, rule: (_conditions(head), rule.pattern is None, rule.paths),
    ]
    for key in keys:
        alike: dict[Hashable, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for side, (rules, taken) in enumerate(((before, partners), (after, {*partners.values()}))):
            for head, rule in rules.items():
                if head not in taken:
                    alike[key(head, rule)][side].append(head)
        partners |= {a[0]: b[0] for a, b in alike.values() if len(a) == len(b) == 1}
    kept = set(partners.values())
    added = [("", head) for head in after if head not in kept]
    return [(head, partners.get(head, "")) for head in before] + added


def _labels(a: str, was: ScanRule | None, b: str, now: ScanRule | None) -> tuple[str, str]:
    """What to call a rule before and after, given its heads: what its author wrote, if known."""
    first, second = (was and was.written) or a, (now and now.written) or b
    if a == b or not (a and b):
        return second or first, second or first
    if first == second:  # a definition that the pattern names has changed, or the conditions have
        return f"{first}, which is {a}", f"{second}, which is {b}"
    return first, second


def _places(
    pairs: list[tuple[str, str]], after: dict[str, ScanRule], new: Scanning
) -> Iterator[ScanRule]:
    """For each pair its new rule. One that is gone gets the nearest earlier rule that was kept."""
    last = new.rules[0]
    for _, head in pairs:
        last = after.get(head, last)
        yield last


def _subjects(scanning: Scanning) -> Callable[[ScanRule], str]:
    """Name what a rule is about: its token, the one token of its start conditions, or those."""
    made: dict[str, set[str]] = defaultdict(set)
    for rule in scanning.rules:
        for state in rule.states if INITIAL not in rule.states else ():
            made[state] |= _tokens(rule)

    def subject(rule: ScanRule) -> str:
        if INITIAL in rule.states and _tokens(rule):
            return min(_tokens(rule))
        states = [INITIAL] if INITIAL in rule.states else sorted(rule.states)
        entered = [
            step.term[1]
            for path in rule.paths
            for step in path
            if step.do in (Do.BEGIN, Do.PUSH)
            and isinstance(step.term, tuple)
            and step.term[0] == "state"
        ]
        for tokens in (
            _tokens(rule),
            *({t for s in own for t in made[s]} for own in (entered, states)),
        ):
            if len(tokens) == 1:
                return tokens.pop()
        return f"<{','.join(sorted(set(entered)) if INITIAL in states and entered else states)}>"

    return subject


def _tokens(rule: ScanRule) -> set[str]:
    terms = map(returned, rule.paths)
    return {term[1] for term in terms if isinstance(term, tuple) and term[0] == "token"}


def _symbol(versions: Versions, name: str, place: ScanRule) -> Symbol:
    """A stand-in that gives a row its name and place."""
    start = versions.new[versions.new.dmg.start_rules[0]]
    return replace(start, name=name, file=place.file, line=place.line)


def _conditions(head: str) -> str:
    return head.partition("> ")[0] + "> " if head.startswith("<") and head[1] != "<" else ""
