"""Write stored source files back to disk, without overwriting the files a repository needs."""

from pathlib import Path

from grammardb.storage.catalog import files, reading
from grammardb.storage.stores import Stores
from grammardb.utils import output


def source_paths(stores: Stores) -> list[Path]:
    """List the files that any version was imported from, then the repository's own files."""
    folder = stores.folder
    own = [path for path in (*folder.glob("*"), *folder.glob("analyses/*")) if path.is_file()]
    with stores.reading() as connection:
        return files.source_paths(connection, folder.parent) + sorted(own)


def write_sources(stores: Stores, ref: str, target: Path, force: bool) -> list[Path]:
    """Write a version's files to `target` and return their paths."""
    with stores.reading() as connection:
        checksums = files.checksums(connection)
        sources = reading.sources(connection, reading.resolve(connection, ref))
    return output.write_sources(sources, target, source_paths(stores), checksums, force)
