"""The `blobs` table: sources and DMGs by their SHA-256, compressed, most as deltas.

A delta is a Zstandard frame whose dictionary is the value of another blob, its `base`. Successive
values are numbered by `step`, and the base of each is the one whose step lacks the lowest set bit
(skip deltas, as in Subversion). So most bases are recent, and yet every chain is short.

This is a stored format. `content` is a big-endian CRC-32 of the whole row, and then the frame.
"""

import zlib
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from itertools import dropwhile
from typing import NamedTuple

import zstandard

from grammardb.errors import RepositoryError
from grammardb.storage.catalog import sql
from grammardb.storage.catalog.sql import Connection

LONGEST_CHAIN = 7
_STEPS = 2 ** (LONGEST_CHAIN - 1)
_LEVEL = 5

_CHAIN = f"""
    WITH RECURSIVE chain (sha256, base, depth) AS (
        SELECT sha256, base, 1 FROM blobs WHERE sha256 = :key
        UNION ALL
        SELECT b.sha256, b.base, depth + 1 FROM chain JOIN blobs b ON b.sha256 = chain.base
        WHERE depth < {LONGEST_CHAIN}
    )
    SELECT sha256, b.base, step, content FROM chain JOIN blobs b USING (sha256) ORDER BY depth
"""
_UNUSED = """
    SELECT base FROM blobs WHERE sha256 = :key
        AND NOT EXISTS (SELECT 1 FROM sources WHERE sha256 = :key)
        AND NOT EXISTS (SELECT 1 FROM versions WHERE dmg_blob = :key)
        AND NOT EXISTS (SELECT 1 FROM grafts WHERE dmg_blob = :key)
"""
_WRITE = """
    INSERT INTO blobs (sha256, base, step, content) VALUES (:key, :base, :step, :content)
    ON CONFLICT (sha256) DO UPDATE
    SET base = excluded.base, step = excluded.step, content = excluded.content
"""


class DamagedBlobError(RepositoryError):
    """A value cannot be read. `key` is the blob at fault: its own, or one of its bases."""

    def __init__(self, key: str) -> None:
        super().__init__("a version in the catalog is damaged; restore a backup")
        self.key = key


class _Blob(NamedTuple):
    key: str
    base: str | None
    step: int
    content: bytes


def read(connection: Connection, key: str) -> bytes:
    return _value(_chain(connection, key))


def add(connection: Connection, value: bytes, similar: str | None) -> str:
    """Store a value that follows the blob `similar`, and return its key."""
    key = sha256(value).hexdigest()
    try:
        _chain(connection, key)
    except DamagedBlobError:
        # If a damaged row is replaced, its deltas are whole again, and their chains must not grow.
        bases: list[_Blob] = []
        step = 0
        if similar and not _deltas_of(connection, key):
            with suppress(DamagedBlobError):
                chain = _chain(connection, similar)
                step = (chain[0].step + 1) % _STEPS
                if step:
                    bases = list(dropwhile(lambda blob: blob.step > step & (step - 1), chain))
        _write(connection, key, value, step, bases[1 - LONGEST_CHAIN :])
    return key


def release(connection: Connection, key: str | None) -> None:
    """Delete a blob unless a version still has it, after giving its deltas another base."""
    while key and (unused := sql.column(connection, _UNUSED, key=key)):
        try:
            _rebase_deltas(connection, key, unused[0])
        except DamagedBlobError:
            return  # it goes with the last of its deltas
        sql.run(connection, "DELETE FROM blobs WHERE sha256 = :key", key=key)
        key = unused[0]


def _rebase_deltas(connection: Connection, key: str, base: str | None) -> None:
    for delta in _deltas_of(connection, key):
        chain = _chain(connection, delta)
        bases = _chain(connection, base) if base else []
        _write(connection, delta, _value(chain), chain[0].step, bases)
        base = base or delta


def _deltas_of(connection: Connection, key: str) -> list[str]:
    query = "SELECT sha256 FROM blobs WHERE base = :key ORDER BY step, sha256"
    return sql.column(connection, query, key=key)


def _chain(connection: Connection, key: str) -> list[_Blob]:
    """Fetch a blob and its bases, nearest first, and check that they are all there and whole."""
    chain = list(map(_Blob._make, sql.run(connection, _CHAIN, key=key)))
    for blob in chain:
        content = blob.content
        if not isinstance(content, bytes) or content[:4] != _checksum(*blob[:3], content[4:]):
            raise DamagedBlobError(blob.key)
    if missing := chain[-1].base if chain else key:
        raise DamagedBlobError(missing)
    return chain


def _checksum(key: str, base: str | None, step: int, frame: bytes) -> bytes:
    return zlib.crc32(frame, zlib.crc32(f"{key} {base or ''} {step}".encode())).to_bytes(4)


def _value(chain: Sequence[_Blob]) -> bytes:
    value = b""
    for blob in reversed(chain):
        try:
            value = zstandard.ZstdDecompressor(_dictionary(value)).decompress(blob.content[4:])
        except zstandard.ZstdError:
            raise DamagedBlobError(blob.key) from None
    return value


def _write(connection: Connection, key: str, value: bytes, step: int, bases: list[_Blob]) -> None:
    """Write a row: as a delta against the first of `bases` if that pays, else on its own."""
    base = bases[0].key if bases else None
    frame = _compress(value, _value(bases))
    # Most deltas are so small beside their chain's first frame that there is no need to compare.
    if bases and 2 * len(frame) > len(bases[-1].content):
        alone = _compress(value, b"")
        if len(frame) > 0.8 * len(alone):
            base, step, frame = None, 0, alone
    content = _checksum(key, base, step, frame) + frame
    sql.run(connection, _WRITE, key=key, base=base, step=step, content=content)


def _compress(value: bytes, base: bytes) -> bytes:
    # The window and the hash table must span the base, or matches in it are not found.
    bits = min(max((len(value) + len(base)).bit_length(), 12), 27)
    parameters = zstandard.ZstdCompressionParameters.from_level(
        _LEVEL, window_log=bits, hash_log=bits - 2, write_checksum=True
    )
    compressor = zstandard.ZstdCompressor(
        dict_data=_dictionary(base), compression_params=parameters
    )
    return compressor.compress(value)


def _dictionary(base: bytes) -> zstandard.ZstdCompressionDict | None:
    return zstandard.ZstdCompressionDict(base, zstandard.DICT_TYPE_RAWCONTENT) if base else None
