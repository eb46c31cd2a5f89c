"""Sources and DMGs move into compressed blobs, most of them deltas.

The formats are those of `storage/catalog/blobs.py` and `templates.py`. They are written out again
here, because those modules may change and this one must not.
"""

import re
import struct
import zlib
from hashlib import sha256
from operator import sub
from typing import Any

import sqlalchemy as sa
import zstandard
from alembic import context, op

revision = "0007"
down_revision = "0006"

_TASK = "Compressing the catalog"
_MANY_VERSIONS = 50
_STEPS = 64
_OF_VERSION = "grammar = :grammar AND number = :number"

# The step, key and value of a blob's bases from the farthest, and then its own.
Chain = list[tuple[int, str, bytes]]


def upgrade() -> None:
    op.add_column("blobs", sa.Column("base", sa.Text))
    op.add_column("blobs", sa.Column("step", sa.Integer, nullable=False, server_default="0"))
    op.create_index("ix_blobs_base", "blobs", ["base"])
    for table in ("versions", "grafts"):
        op.add_column(table, sa.Column("dmg_blob", sa.Text))
        op.create_index(f"ix_{table}_dmg_blob", table, ["dmg_blob"])
    for table in ("tags", "releases", "trees"):
        op.create_index(f"ix_{table}_version", table, ["grammar", "number"])
    _compress_versions()


def _compress_versions() -> None:
    """Convert one version at a time. Only the chains of its own values are in memory."""
    versions = _run("SELECT grammar, number FROM versions ORDER BY grammar, number").all()
    done: set[str] = set()
    chains: dict[tuple[str, str, str], Chain] = {}
    for count, (grammar, number) in enumerate(versions, 1):
        version = {"grammar": grammar, "number": number}
        earlier, chains = chains, {}
        for table in ("versions", "grafts"):
            series = (grammar, table, "")
            chains[series] = _move_dmg(table, version, earlier.get(series, []), done)
        files = _run(f"SELECT name, sha256 FROM sources WHERE {_OF_VERSION}", **version).all()
        for name, key in files:
            series = (grammar, "sources", name)
            chains[series] = _compress_source(key, earlier.get(series, []), done)
        if len(versions) >= _MANY_VERSIONS:
            context.config.attributes["step"](_TASK, count, len(versions))


def _move_dmg(table: str, version: dict[str, Any], chain: Chain, done: set[str]) -> Chain:
    data = _run(f"SELECT dmg FROM {table} WHERE {_OF_VERSION}", **version).scalar()
    try:
        zstd = data[:4] == zstandard.FRAME_HEADER
        value = _split(zstandard.decompress(data) if zstd else zlib.decompress(data))
    except (TypeError, MemoryError, zlib.error, zstandard.ZstdError):
        return chain  # there is none, or it is damaged and stays where it is, for `verify` to find
    key = sha256(value).hexdigest()
    change = f"UPDATE {table} SET dmg = :empty, dmg_blob = :key WHERE {_OF_VERSION}"
    _run(change, empty=b"", key=key, **version)
    return chain if key in done else _store(key, value, chain, done)


def _compress_source(key: str, chain: Chain, done: set[str]) -> Chain:
    if key in done:
        return chain
    value = _run("SELECT content FROM blobs WHERE sha256 = :key", key=key).scalar()
    if not isinstance(value, bytes) or sha256(value).hexdigest() != key:
        return chain  # damaged: it stays as it is, without a checksum
    return _store(key, value, chain, done)


def _store(key: str, value: bytes, chain: Chain, done: set[str]) -> Chain:
    """Write a blob that follows the last of `chain`, and return its own chain."""
    step = (chain[-1][0] + 1) % _STEPS if chain else 0
    bases = [link for link in chain if step and link[0] <= step & (step - 1)]
    _, base, similar = bases[-1] if bases else (0, None, b"")
    frame = _compress(value, similar)
    checksum = zlib.crc32(frame, zlib.crc32(f"{key} {base or ''} {step}".encode()))
    _run(
        "INSERT INTO blobs (sha256, base, step, content) VALUES (:key, :base, :step, :content) "
        "ON CONFLICT (sha256) DO UPDATE "
        "SET base = excluded.base, step = excluded.step, content = excluded.content",
        key=key,
        base=base,
        step=step,
        content=checksum.to_bytes(4) + frame,
    )
    done.add(key)
    return [*bases, (step, key, value)]


def _compress(value: bytes, base: bytes) -> bytes:
    bits = min(max((len(value) + len(base)).bit_length(), 12), 27)
    parameters = zstandard.ZstdCompressionParameters.from_level(
        6, window_log=bits, hash_log=bits - 2, write_checksum=True
    )
    prefix = zstandard.ZstdCompressionDict(base, zstandard.DICT_TYPE_RAWCONTENT) if base else None
    return zstandard.ZstdCompressor(dict_data=prefix, compression_params=parameters).compress(value)


def _split(text: bytes) -> bytes:
    differences = []
    for pattern, slot in ((rb"\[([1-9]\d{1,8})", b"[%d"), (rb",([1-9]\d{2,8})", b",%d")):
        parts = re.split(pattern, text.replace(b"%", b"%%"))
        text, found = slot.join(parts[::2]), list(map(int, parts[1::2]))
        differences.append(list(map(sub, found, [0, *found])))
    indexes, lines = differences
    numbers = [len(lines), len(indexes), *lines, *indexes]
    return struct.pack(f"<{len(numbers)}i", *numbers) + text


def _run(statement: str, **parameters: Any) -> Any:
    return op.get_bind().execute(sa.text(statement), parameters)
