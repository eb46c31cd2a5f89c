"""A version of a grammar as the nodes and relationships of the graph model."""

import json
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from hashlib import sha256
from itertools import chain
from typing import Any

from grammardb.analysis.facts import facts
from grammardb.analysis.mentions import Mention, mentions
from grammardb.dmg.model import DMG, Kind, Node, forget_memos
from grammardb.grammar.model import Finding
from grammardb.grammar.render import render, render_definition
from grammardb.storage.catalog.records import Version
from grammardb.storage.graph.engine import Row, Statement, statement

# Neo4j refuses to index a value of over 8 kB.
_LONGEST_INDEXED = 1000
_FINDING_FIELDS = [field.name for field in fields(Finding)]
_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode

Link = tuple[int, int, Row]


@dataclass
class Projection:
    """A version as graph rows.

    `starts`, `links` and `spellings` index into `symbols`, which are grouped by label.
    """

    version: Row
    facts: Row
    findings: list[Row]
    starts: list[int] = field(default_factory=list)
    symbols: dict[str, list[Row]] = field(default_factory=lambda: {k.value: [] for k in Kind})
    links: dict[str, list[Link]] = field(default_factory=lambda: {"PART": [], "CHOICE": []})
    spellings: list[tuple[int, str, Row]] = field(default_factory=list)
    mentions: list[Row] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(map(len, self.symbols.values()))

    @property
    def key(self) -> Row:
        return {"grammar": self.version["grammar"], "number": self.version["number"]}


def batches(
    projections: Iterable[Projection], nodes: int, seconds: float
) -> Iterator[list[Projection]]:
    """Group versions until they have so many nodes, or have taken so long to come."""
    batch, size, start = [], 0, time.monotonic()
    for projection in projections:
        batch.append(projection)
        size += projection.size
        if size >= nodes or time.monotonic() - start >= seconds:
            yield batch
            batch, size, start = [], 0, time.monotonic()
    if batch:
        yield batch


def publish(projections: Sequence[Projection], starts: Sequence[list[str]]) -> list[Statement]:
    """Return the statements that make versions visible once their symbols are stored.

    `starts` has the element IDs of each version's start symbols.
    """
    versions = [
        {"properties": p.facts | p.version, "starts": ids}
        for p, ids in zip(projections, starts, strict=True)
    ]
    findings = [p.key | {"nodes": p.findings} for p in projections]
    mentions = [p.key | {"nodes": p.mentions} for p in projections]
    grammars = sorted({p.version["grammar"] for p in projections})
    return [
        statement("store/publish", versions=versions),
        statement("store/publish_findings", versions=findings),
        statement("store/publish_mentions", versions=mentions),
        statement("store/link_parents", grammars=grammars),
        statement("store/mark_latest", grammars=grammars),
    ]


def version_properties(version: Version) -> Row:
    """Return the properties of a Version node, except `latest`, which the graph computes."""
    return _present(
        grammar=version.grammar,
        number=version.version,
        parent=version.parent,
        tags=list(version.tags),
        format=version.format,
        rules=version.rules,
        path=version.path,
        digest=version.digest,
        message=version.message,
        author=version.author,
        created=version.created,
    )


def project(version: Version, dmg: DMG) -> Projection:
    known = facts(dmg)
    findings = [_finding(at, finding) for at, finding in enumerate(known.findings, 1)]
    projection = Projection(version_properties(version), _storable(known.version), findings)
    definitions = {rule.name: render_definition(rule.body) for rule in dmg.grammar.rules}
    by_kind: dict[Kind, list[int]] = {kind: [] for kind in Kind}
    for index, node in enumerate(dmg.nodes):
        by_kind[node.kind].append(index)
    place = {index: position for position, index in enumerate(chain(*by_kind.values()))}
    projection.starts = [place[start] for start in dmg.starts]
    for kind, indexes in by_kind.items():
        symbols = projection.symbols[kind]
        links = projection.links["CHOICE" if kind is Kind.OR else "PART"]
        for index in indexes:
            node = dmg.nodes[index]
            text, spans = definitions[node.rule] if node.rule is not None else ("", [])
            symbols.append(_symbol(version, node, text, known.nodes[index]))
            for at, (target, line, leaf) in enumerate(node.edges):
                link = {"position": at + 1, "line": line}
                if leaf is not None:
                    link["text_start"], link["text_end"] = spans[leaf]
                if (index, at) in known.edges:
                    link.update(_storable(known.edges[index, at]))
                links.append((place[index], place[target], link))
            for word in dict.fromkeys(node.spellings) if node.spellings else ():
                spells = {"inferred": node.inferred} | known.spellings.get((index, word), {})
                projection.spellings.append((place[index], indexable(word), _storable(spells)))
    projection.mentions = _mentions(version, dmg)
    forget_memos(dmg)
    return projection


def indexable(text: str) -> str:
    """Escape and shorten a text as far as every engine needs to store and index it."""
    if not text.isascii():
        text = text.encode("utf-8", "backslashreplace").decode()
    if len(text) <= _LONGEST_INDEXED:
        return text
    return f"{text[: _LONGEST_INDEXED - 17]}…{sha256(text.encode()).hexdigest()[:16]}"


def _symbol(version: Version, node: Node, rule_text: str, known: Row) -> Row:
    row = {
        "grammar": version.grammar,
        "version": version.version,
        "name": indexable(node.name),
        "type": node.type,
        "synthetic": node.synthetic,
        "file": indexable(node.file),
        "line": node.line,
    }
    if node.construct:
        row.update(known, rule=indexable(node.rule or ""), construct=str(node.construct))
        return row
    if definition := rule_text or (node.definition and render(node.definition)):
        row["definition"] = definition
    identifier = node.token or (None if node.definition else node.name)
    names = {"rule": node.rule, "token": node.token, "folded": identifier and identifier.casefold()}
    row.update(_storable(known | names))
    return row


def _mentions(version: Version, dmg: DMG) -> list[Row]:
    """One node for each symbol and word: a letter's fragment may occur thousands of times."""
    groups: dict[tuple[str, bool, str, str | None, str], list[Mention]] = defaultdict(list)
    for mention in mentions(dmg):
        symbol = mention.symbol
        for word, spelled in mention.words.items():
            groups[word, spelled, symbol.name, symbol.token, symbol.kind].append(mention)
    rows = []
    for (word, spelled, *_), same in groups.items():
        symbol = same[0].symbol
        rows.append(
            {
                "grammar": version.grammar,
                "version": version.version,
                "word": indexable(word),
                "symbol": indexable(symbol.token or symbol.name),
                "type": symbol.type,
                "named": bool(symbol.token or not symbol.definition),
                "spelled": spelled,
                "inferred": spelled and symbol.inferred,
                "users": list(dict.fromkeys(indexable(mention.user.name) for mention in same)),
                "places": _places(same),
            }
        )
    return rows


def _places(same: list[Mention]) -> str:
    """JSON: for each file, a list of [user, line, context, alternative, spans]."""
    spans = defaultdict(list)
    for m in same:
        spans[m.user.file, indexable(m.user.name), m.line, m.context, m.alternative].append(m.span)
    files = defaultdict(list)
    for (file, *place), marks in spans.items():
        files[file].append([*place, marks])
    return _to_json(files)


def _finding(position: int, finding: Finding) -> Row:
    row = {name: getattr(finding, name) for name in _FINDING_FIELDS}
    return _storable(row | {"severity": finding.severity.value, "position": position})


def _storable(properties: Row) -> Row:
    """Drop the null properties, and make the strings indexable."""
    return {
        key: indexable(value) if isinstance(value, str) and key != "shapes_around" else value
        for key, value in properties.items()
        if value is not None
    }


def _present(**properties: Any) -> Row:
    return {key: value for key, value in properties.items() if value is not None}
