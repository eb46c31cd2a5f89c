"""Named Cypher analyses: those that ship, and the user's own.

An analysis is a `.cypher` file. Its leading comments describe it, and declare its parameters as
`// @param NAME = DEFAULT: Meaning.`, where the default is JSON and may be left out.
"""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

from grammardb.errors import QueryError, not_found
from grammardb.storage.catalog.records import Version
from grammardb.storage.graph.deferral import Selection, every_version
from grammardb.storage.graph.engine import QUERIES, cypher

_PARAMETER = re.compile(r"@param\s+(\w+)\s*(?:=\s*(\"(?:[^\"\\]|\\.)*\"|[^:]+?))?\s*(?::.*)?")
_COMMANDS = {
    "check": ["check"],
    "cycles": ["cycles"],
    "keywords": ["keywords", "word_verdicts", "version_tags"],
    "similar": ["similar", "similar_all", "nearest"],
    "stats": ["stats"],
    "sublanguages": ["sublanguages", "rule_keywords"],
    "uses": ["uses", "mentions", "paths"],
}
# The other built-in analyses read only latest versions, and the one that they are given.
_ABOUT_EVERY_VERSION = {"unique-keywords"}


@dataclass(frozen=True)
class Analysis:
    """A named Cypher query, read from a `.cypher` file.

    Attributes:
        name: The file name without its extension.
        description: The file's leading comment.
        needs_ref: Whether it takes `$grammar` and `$version` from a REF.
        required: The parameters that have no default.
        defaults: The default values of the others.
        cypher: The query text.
    """

    name: str
    description: str
    needs_ref: bool
    required: tuple[str, ...]
    defaults: dict[str, Any]
    cypher: str

    def arguments(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Return `given` merged over the defaults.

        Raises:
            NotFoundError: A parameter is unknown.
            QueryError: A required parameter is missing.
        """
        used = set(re.findall(r"\$(\w+)", self.cypher))
        if unknown := given.keys() - used - {"grammar", "version"}:
            raise not_found("parameter", min(unknown), used, f"the analysis {self.name}")
        if self.needs_ref and "grammar" not in given:
            raise QueryError(f"{self.name} is about one grammar; name it after the analysis")
        if missing := [name for name in self.required if name not in given]:
            raise QueryError(f"{self.name} needs --param {missing[0]}=VALUE")
        return self.defaults | dict(given)


def cypher_of(question: str) -> str:
    """Return the Cypher behind the `Repository` method named `question`, such as `cycles`.

    Raises:
        NotFoundError: No query has that name.
    """
    if question not in _COMMANDS:
        raise not_found("question", question, _COMMANDS)
    return ";\n\n".join(cypher(name).strip() for name in _COMMANDS[question])


def available(own: Path) -> dict[str, Analysis]:
    """Load all analyses. One in the folder `own` overrides a built-in one of the same name."""
    files = {f.stem: f for folder in (QUERIES / "analyses", own) for f in folder.glob("*.cypher")}
    return {name: _read(files[name]) for name in sorted(files)}


def named(own: Path, name: str) -> Analysis:
    """Return one of the `available` analyses."""
    known = available(own)
    if name not in known:
        raise not_found("analysis", name, known)
    return known[name]


def with_version(
    parameters: Mapping[str, Any], ref: str | None, resolve: Callable[[str], Version]
) -> dict[str, Any]:
    """Set `grammar` and `version` from `ref`, or from a REF in the parameter `grammar`."""
    ref = ref or parameters.get("grammar")
    if not ref:
        return dict(parameters)
    version = resolve(str(ref))
    return {"version": version.version, **parameters, "grammar": version.grammar}


def versions_read(analysis: Analysis, given: Mapping[str, Any]) -> Selection:
    """Say which older versions an analysis reads. Of a user's own, nothing is known."""
    shipped = QUERIES / "analyses" / f"{analysis.name}.cypher"
    if analysis.name in _ABOUT_EVERY_VERSION or not shipped.exists() or _read(shipped) != analysis:
        return every_version
    return lambda *key: key == (given.get("grammar"), given.get("version"))


def _read(path: Path) -> Analysis:
    data = path.read_bytes()
    text = data.decode(json.detect_encoding(data), "replace")
    description, required, defaults = [], [], {}
    header = takewhile(lambda line: line.startswith("//"), text.splitlines())
    for number, comment in enumerate((line[2:].strip() for line in header), 1):
        if not (declared := _PARAMETER.fullmatch(comment)):
            description.append(comment)
        elif declared[2] is None:
            required.append(declared[1])
        else:
            try:
                defaults[declared[1]] = json.loads(declared[2])
            except ValueError:
                cause = f"the default of {declared[1]} is not JSON; put text in double quotes"
                raise QueryError(f"{path}:{number}: {cause}") from None
    needs_ref = bool(re.search(r"\$grammar\b", text)) and "grammar" not in defaults
    return Analysis(path.stem, " ".join(description), needs_ref, tuple(required), defaults, text)
