"""Annotations as a SARIF 2.1.0 log, with the properties that GitHub code scanning requires."""

import json
import os
import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any
from urllib.parse import quote

from grammardb_cli import __version__
from grammardb_cli.display.annotations import Annotation

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_WINDOW = 100
_MOST_BYTES = 1 << 26


def log(annotations: Sequence[Annotation]) -> str:
    placed = [each for each in annotations if each.path]
    rules = {each.code: each.description for each in sorted(placed, key=lambda each: each.code)}
    failures = [
        {"level": each.level, "message": _message(each.message)}
        for each in annotations
        if not each.path
    ]
    driver = {
        "name": "grammardb",
        "version": __version__,
        "rules": [_rule(code, description) for code, description in rules.items()],
    }
    run = {
        "tool": {"driver": driver},
        "invocations": [
            {"executionSuccessful": not failures, "toolExecutionNotifications": failures}
        ],
        "columnKind": "unicodeCodePoints",
        "results": _results(placed, list(rules)),
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2)


def _rule(code: str, description: str) -> dict[str, Any]:
    text = _message(description)
    return {"id": code, "shortDescription": text, "fullDescription": text, "help": text}


def _results(annotations: Sequence[Annotation], codes: list[str]) -> list[dict[str, Any]]:
    from hashlib import sha256

    files = {path: _Lines(path) for path in {each.path for each in annotations} if path}
    seen: Counter[str] = Counter()
    results = []
    for each in annotations:
        place = each.place()
        assert place and each.path
        uri = place.as_uri() if place.is_absolute() else quote(os.fsencode(place.as_posix()))
        identity = sha256(json.dumps([each.code, uri, each.subject]).encode()).hexdigest()[:32]
        seen[identity] += 1
        lines = files[each.path]
        location = {"artifactLocation": {"uri": uri}, "region": lines.region(each)}
        results.append(
            {
                "ruleId": each.code,
                "ruleIndex": codes.index(each.code),
                "level": each.level,
                "message": _message(each.message),
                "locations": [{"physicalLocation": location}],
                "partialFingerprints": {
                    "primaryLocationLineHash": lines.hash(each.line) or f"{identity}:1",
                    "symbol/v1": f"{identity}:{seen[identity]}",
                },
            }
        )
    return results


def _message(text: str) -> dict[str, str]:
    """Escape what a viewer would take for a placeholder, `{0}`, or a link, `[text](target)`."""
    if "](" in text:
        text = re.sub(r"[\\\[\]]", r"\\\g<0>", text)
    return {"text": text.replace("{", "{{").replace("}", "}}")}


class _Lines:
    """The lines of a file; none if it cannot be read, as that of a stored version may not."""

    def __init__(self, path: Path) -> None:
        try:
            with path.expanduser().open(encoding="utf-8", errors="replace") as file:
                self._lines = file.read(_MOST_BYTES).split("\n")
        except OSError:
            self._lines = []
        # Each line's window is the next characters that are not blank, as units of UTF-16.
        dense = [re.sub("[ \t]", "", line).encode("utf-16-le") for line in self._lines]
        text = b"\n\0".join(dense) + b"\xff\xff" + bytes(2 * _WINDOW)
        starts = list(accumulate((len(line) + 2 for line in dense), initial=0))[:-1]
        self._windows = [text[start : start + 2 * _WINDOW] for start in starts]

    def region(self, annotation: Annotation) -> dict[str, int]:
        line, column = annotation.line, annotation.column or 1
        length = len(self._lines[line - 1]) if line <= len(self._lines) else 0
        end = max(length + 1, column)
        return {"startLine": line, "startColumn": column, "endLine": line, "endColumn": end}

    def hash(self, line: int) -> str | None:
        """The fingerprint that GitHub's `upload-sarif` gives a line. It warns of any other."""
        if line > len(self._windows):
            return None
        window, value = self._windows[line - 1], 0
        for low, high in zip(window[::2], window[1::2], strict=True):
            value = (37 * value + low + 256 * high) % 2**64
        return f"{value:x}:{self._windows[:line].count(window)}"
