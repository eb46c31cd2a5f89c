"""What the catalog takes and returns. This module loads no SQL library."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

SCHEMA = "0007"
SCHEMA_TABLE = "grammardb_schema"
# The message of an extract begins so, and goes on with the REF of its origin.
EXTRACTED = "Extracted from "


class State(NamedTuple):
    """The repository's ID, and a revision ID that changes with every catalog write."""

    id: str
    revision: str


@dataclass(frozen=True)
class Version:
    """A stored version of a grammar.

    Attributes:
        grammar: The grammar's name.
        version: The version number.
        latest: Whether it is the grammar's newest version.
        parent: The previous version's number, or None.
        tags: Its tags, sorted.
        format: The notation it was read as.
        rules: The number of rules.
        path: The entry file.
        digest: A SHA-256 digest of its files' contents.
        message, author: The import's or git commit's message and author.
        created: An ISO 8601 time.
        git_commit: The commit it was imported from, or None.
        url: The git repository that it was fetched from, without credentials, or None. `path` is
            then a path inside that repository.
    """

    grammar: str
    version: int
    latest: bool
    parent: int | None
    tags: tuple[str, ...]
    format: str
    rules: int
    path: str
    digest: str
    message: str
    author: str
    created: str
    git_commit: str | None
    url: str | None = field(default=None, kw_only=True)

    @property
    def ref(self) -> str:
        """The REF of this version, `NAME@NUMBER`."""
        return f"{self.grammar}@{self.version}"


@dataclass(frozen=True)
class NewVersion:
    """A grammar that is ready to be stored. The first of `sources` is its entry file.

    `given_lexers` are the sources that the user named as lexers, or None if one was looked for.
    """

    name: str
    format: str
    given_starts: tuple[str, ...]
    rules: int
    digest: str
    sources: dict[str, bytes]
    dmg: bytes
    given_lexers: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Provenance:
    """Where a version came from."""

    path: str
    message: str
    author: str
    created: str
    git_commit: str | None = None
    url: str | None = None


def is_extract(version: Version) -> bool:
    """Whether `extract` made the version, which then has no file."""
    return "#" in version.path and version.message.startswith(EXTRACTED)


def grammar_of(ref: str) -> str:
    """Return the grammar's name in `NAME`, `NAME@3` or `NAME@tag`."""
    return ref.partition("@")[0]


def ref_selects(ref: str, number: int, tags: Iterable[str], latest: bool) -> bool:
    """Return whether a REF selects this version of its grammar."""
    _, at, selector = ref.partition("@")
    if not at:
        return latest
    return selector == str(number) or selector in tags
