"""A repository's folder, and the settings that `init` keeps there. They hold no password."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from grammardb.catalog.url import split_secrets
from grammardb.errors import RepositoryError
from grammardb.graph.address import Address
from grammardb.paths import write_whole

FOLDER = ".grammardb"
LOCAL = "local"

_FILE = "settings.json"
_FORMAT = 1
_SCHEMES = [base + tls for base in ("bolt", "neo4j") for tls in ("", "+s", "+ssc")]
_GITIGNORE = f"/*\n!/{_FILE}\n!/analyses/\n"


@dataclass(frozen=True)
class Settings:
    """`neo4j` is None for the embedded graph, `local`, or a URI; `catalog` None for SQLite."""

    neo4j: str | None = None
    catalog: str | None = None

    def __post_init__(self) -> None:
        if self.neo4j not in (None, LOCAL):
            self.address()
        if self.catalog is not None and split_secrets(self.catalog)[1]:
            raise RepositoryError(f"take the password out of {_FILE}, and set PGPASSWORD")

    def address(self) -> Address:
        """The user's own server, from `SCHEME://[USER@]HOST[:PORT][/DATABASE]`."""
        try:
            parts = urlsplit(self.neo4j or "")
            valid = parts.scheme in _SCHEMES and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise RepositoryError(
                "--neo4j takes 'local' or a URI such as neo4j+s://USER@HOST:7687/DATABASE, "
                f"whose scheme is one of {', '.join(_SCHEMES)}"
            )
        if parts.password is not None:
            raise RepositoryError("take the password out of the URI, and set NEO4J_PASSWORD")
        return Address(
            parts._replace(netloc=parts.netloc.rpartition("@")[2], path="").geturl(),
            unquote(parts.username or "") or os.environ.get("NEO4J_USERNAME") or "neo4j",
            os.environ.get("NEO4J_PASSWORD"),
            unquote(parts.path.strip("/")) or None,
        )


def locate(root: str | os.PathLike[str] | None, upward: bool = True) -> Path:
    """The `.grammardb` folder that is meant, which need not exist yet."""
    if root := root or os.environ.get("GRAMMARDB_REPO"):
        path = Path(root).expanduser().resolve()
        return path if path.name == FOLDER else path / FOLDER
    here = Path.cwd()
    folders = (place / FOLDER for place in (here, *(here.parents if upward else ())))
    return next(filter(exists, folders), here / FOLDER)


def exists(folder: Path) -> bool:
    return (folder / _FILE).is_file()


def load(folder: Path) -> Settings:
    if not exists(folder):
        raise RepositoryError(
            f"there is no repository in {folder.parent}; `grammardb import FILE` makes one, "
            "and --repo names another"
        )
    try:
        stored = json.loads((folder / _FILE).read_bytes())
        if stored.pop("format") > _FORMAT:
            raise RepositoryError("a newer grammardb made this repository; upgrade grammardb")
        return Settings(**stored)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise RepositoryError(f"{folder / _FILE} is damaged ({error}); mend it") from None


def save(folder: Path, settings: Settings) -> None:
    (folder / ".gitignore").write_text(_GITIGNORE)
    write_whole(
        folder / _FILE, json.dumps({"format": _FORMAT, **asdict(settings)}, indent=2) + "\n"
    )
