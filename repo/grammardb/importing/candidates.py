"""Reading and reducing files, which needs no database and so can run on every core."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from pathlib import Path

from grammardb.dmg import codec
from grammardb.dmg.build import build_dmg
from grammardb.dmg.model import DMG
from grammardb.errors import GrammarDBError, GrammarError
from grammardb.grammar.codes import Code
from grammardb.grammar.model import Finding, Severity
from grammardb.importing.features import Features, features_of, text_digest
from grammardb.notations.readers.common.source import Bundle, Files
from grammardb.notations.readers.reading import read_grammar
from grammardb.storage.catalog.records import NewVersion
from grammardb.utils.paths import beside, located


@dataclass(frozen=True)
class Task:
    """A file to read, with its options. `earlier_starts` apply only where still defined.

    With None for `lexers`, a scanner is looked for. `error` is why the file cannot be imported
    with these options, even if it is a valid grammar. `aliases` are better names for a grammar
    that is named after its folder. `digests` adds those by which `log` can pass over a version.
    """

    path: Path
    files: Files
    format: str | None = None
    starts: tuple[str, ...] = ()
    earlier_starts: tuple[str, ...] = ()
    named_by_user: bool = True
    lexers: tuple[Path, ...] | None = None
    error: GrammarError | None = None
    aliases: dict[str, str] = field(default_factory=dict)
    digests: bool = False


@dataclass(frozen=True)
class Outcome:
    """The result of reading a file. `parts` are its lexer and imports, even after a failure."""

    path: Path
    parts: set[Path]
    result: NewVersion | GrammarError
    warnings: tuple[Finding, ...] = ()
    features: Features | None = None


@dataclass(frozen=True)
class Candidate:
    """A file that was read as a grammar. `path` is spelled as the catalog keeps it."""

    path: str
    new_version: NewVersion
    features: Features

    @classmethod
    def of(cls, path: str, outcome: Outcome) -> "Candidate | None":
        if isinstance(outcome.result, NewVersion) and outcome.features:
            return cls(path, outcome.result, outcome.features)
        return None

    @cached_property
    def text(self) -> str:
        return text_digest(self.new_version.sources.values())


def read_file(task: Task) -> Outcome:
    if task.error:
        return Outcome(task.path, set(task.lexers or ()), task.error)
    bundle = Bundle(task.path, task.files, task.lexers)
    try:
        grammar = read_grammar(bundle, task.format, task.named_by_user)
        if alias := task.aliases.get(grammar.name):
            grammar = replace(grammar, name=alias)
        defined = {rule.name for rule in grammar.rules}
        starts = task.starts or tuple(name for name in task.earlier_starts if name in defined)
        dmg = build_dmg(grammar, starts)
    except GrammarDBError as error:
        return Outcome(task.path, bundle.parts, located(error, task.path))
    findings = [n for n in grammar.notes if n.severity is not Severity.NOTE or n.code == Code.LEXER]
    findings += [finding for finding in dmg.findings if finding.severity is Severity.ERROR]
    warnings = tuple(replace(f, file=beside(task.path, f.file)) for f in findings)
    result = new_version_of(dmg, bundle.contents, starts)
    if task.digests:
        from grammardb.analysis.diff.digests import with_digests

        result = replace(result, dmg=with_digests(result.dmg, dmg))
    if bundle.lexers is not None:
        result = replace(result, given_lexers=tuple(map(bundle.name_of, bundle.lexers)))
    return Outcome(task.path, bundle.parts, result, warnings, features_of(grammar))


def new_version_of(
    dmg: DMG, sources: dict[str, bytes], given_starts: tuple[str, ...] = ()
) -> NewVersion:
    # The digest is the same for the same files, wherever they lie and whatever they are called.
    digest = sha256(b"".join(sha256(content).digest() for content in sources.values()))
    return NewVersion(
        name=dmg.grammar.name,
        format=dmg.grammar.format,
        given_starts=given_starts,
        rules=len(dmg.rules),
        digest=digest.hexdigest(),
        sources=sources,
        dmg=codec.encode(dmg),
    )
