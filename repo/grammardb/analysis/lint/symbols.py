"""Unproductive, unreachable, undefined and unused symbols."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.usage import Usage
from grammardb.dmg.model import DMG, Kind, Node
from grammardb.grammar.codes import Code
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import Ref
from grammardb.grammar.model import END_OF_INPUT, START_OF_INPUT, Finding, Severity
from grammardb.utils import digraph

_COMPARISONS_FOR_TYPOS = 200_000
# This many fragments that are named by one letter are an alphabet to spell keywords with.
_ALPHABET = 20


def dead_symbols(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    yield from _unproductive(dmg, derivation)
    yield from _unreachable(dmg, derivation)
    yield from _undefined(dmg, derivation)
    yield from _unused_tokens(dmg, derivation)
    yield from _unused_fragments(dmg, derivation)


def _finding(node: Node, code: Code, severity: Severity, message: str) -> Finding:
    return Finding(code, severity, node.token or node.name, node.file, node.line, message)


def _unproductive(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    dead = {name for name, index in dmg.rules.items() if index not in derivation.productive}
    for name in dead:
        needed = ", ".join(f"'{other}'" for other in dmg.rule_graph[name] if other in dead)
        message = f"'{name}' derives no sentence: it cannot do without {needed}"
        yield _finding(dmg.nodes[dmg.rules[name]], Code.UNPRODUCTIVE, Severity.ERROR, message)


def _unreachable(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    unreachable = {name for name, index in dmg.rules.items() if index not in derivation.in_use}
    graph = {
        n: [t for t in targets if t in unreachable]
        for n, targets in dmg.rule_graph.items()
        if n in unreachable
    }
    roots = [min(group, key=dmg.rules.__getitem__) for group in digraph.source_components(graph)]
    root_of: dict[str, str] = {}
    for name, user in digraph.breadth_first(graph, sorted(roots)).items():
        root_of[name] = name if user is None else root_of[user]
    sizes = Counter(root_of.values())
    starts = ", ".join(f"'{name}'" for name in dmg.start_rules[:3])
    for name, root in root_of.items():
        message = f"'{name}' is not reachable from {starts}"
        if name != root:
            message = f"'{name}' is reachable only from unreachable rules, such as '{root}'"
        elif sizes[root] > 1:
            below = "is the rule" if sizes[root] == 2 else f"are the {sizes[root] - 1} rules"
            message += f", nor {below} below it"
        finding = _finding(dmg.nodes[dmg.rules[name]], Code.UNREACHABLE, Severity.WARNING, message)
        yield finding if name == root else replace(finding, root=root)
    # Where the language is empty this would be every rule, and the cause is reported already.
    stranded = derivation.reachable & derivation.productive - derivation.useful
    for node in (dmg.nodes[index] for index in stranded if derivation.useful):
        if node.is_rule and node.name not in dmg.memo(Usage).named:
            message = f"'{node.name}' is used only in alternatives that derive no sentence"
            yield _finding(node, Code.UNREACHABLE, Severity.WARNING, message)


def _undefined_names(
    dmg: DMG, derivation: Derivation
) -> Iterator[tuple[Node, set[str | None], bool]]:
    """Each name without a definition, the definitions that use it, and whether it is refused."""
    grammar, usage = dmg.grammar, dmg.memo(Usage)
    known = {*dmg.rules, *usage.parts, END_OF_INPUT, START_OF_INPUT}

    def is_refused(name: str) -> bool:
        return grammar.dialect.requires_definitions and (grammar.scannerless or name[0].islower())

    for index, node in enumerate(dmg.nodes):
        if node.kind is Kind.LEXICAL and not (
            node.token or node.definition or node.name == END_OF_INPUT
        ):
            known.add(node.name)
            users = {dmg.nodes[user].rule for user in derivation.users[index]}
            yield node, users, is_refused(node.name)
    # These have no node. Where they are not refused, they are tokens of another lexer.
    hidden = [
        (leaf.name, dmg.nodes[dmg.rules[rule]].file, leaf.line, rule)
        for rule, own in usage.guards.items()
        for leaf in own
        if isinstance(leaf, Ref) and is_refused(leaf.name)
    ]
    if grammar.dialect.algorithm in (Algorithm.ALL_STAR, Algorithm.LL):
        hidden += [
            (name, token.file, token.line, token.name)
            for token in grammar.tokens
            for name in sorted(usage.parts[token.name] - known)
        ]
    for name, file, line, user in hidden:
        if name not in known:
            known.add(name)
            yield Node(name, Kind.LEXICAL, file=file, line=line), {user}, True


def _undefined(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    if not (undefined := list(_undefined_names(dmg, derivation))):
        return
    from difflib import get_close_matches

    defined = [*dmg.rules, *(token.name for token in dmg.grammar.tokens)]
    by_folded = {name.casefold(): name for name in defined}
    compared = _COMPARISONS_FOR_TYPOS // len(defined) + 10
    for place, (node, users, refused) in enumerate(undefined):
        close = (
            get_close_matches(node.name.casefold(), by_folded, 3, 0.84) if place < compared else []
        )
        # `name : NAME` wraps a token, and `NAME` beside `name` is a convention, not a typo.
        meant = [by_folded[key] for key in close if by_folded[key] not in users]
        meant = [name for name in meant if name.isupper() == node.name.isupper()]
        message = f"'{node.name}' is not defined"
        if meant:
            severity = Severity.ERROR if refused else Severity.WARNING
            yield _finding(node, Code.TYPO, severity, f"{message}; did you mean '{meant[0]}'?")
        elif refused:
            yield _finding(node, Code.UNDEFINED, Severity.ERROR, message)
        else:
            yield _finding(
                node, Code.UNDEFINED, Severity.NOTE, f"{message}, and is taken for a token"
            )


def _unused_tokens(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    usage = dmg.memo(Usage)
    if any(derivation.users[index] for index in usage.wildcards):
        return  # it matches each token that it does not name
    named = usage.named | usage.in_tokens
    for index, node in enumerate(dmg.nodes):
        if node.token and not derivation.users[index] and node.token not in named:
            message = f"no rule uses the token '{node.token}'"
            yield _finding(node, Code.UNUSED_TOKEN, Severity.WARNING, message)


def _unused_fragments(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    tokens, usage = dmg.grammar.tokens, dmg.memo(Usage)
    fragments = {token.name: token for token in tokens if token.fragment}
    if not (fragments and dmg.grammar.dialect.has_lexer):
        return  # elsewhere it is the reader that makes fragments, of what other tokens use
    used = usage.named.union(*(usage.parts[t.name] for t in tokens if not t.fragment))
    used.update(name for token in tokens for command, name in token.commands if command == "type")
    used.update(
        node.token for i, node in enumerate(dmg.nodes) if node.token and derivation.users[i]
    )
    graph = {name: usage.parts[name] & fragments.keys() for name in fragments}
    in_use = digraph.reachable(graph, used & fragments.keys())
    in_others = {part for name, parts in graph.items() for part in parts if part != name}
    has_alphabet = sum(len(name) == 1 for name in fragments) >= _ALPHABET
    for name, token in fragments.items():
        # `F.1` is more of `F`, with other commands, and `<lark>/…` is no file of the author's.
        if name in in_use or "." in name or token.file.startswith("<"):
            continue
        message = f"no token uses the fragment '{name}'"
        if name in in_others:
            message = f"only unused fragments use the fragment '{name}'"
        severity = Severity.NOTE if has_alphabet and len(name) == 1 else Severity.WARNING
        yield Finding(Code.UNUSED_FRAGMENT, severity, name, token.file, token.line, message)
