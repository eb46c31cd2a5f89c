"""Sources and DMGs are stored as deltas, and come back whole whatever is added or removed."""

import json
import random
from contextlib import closing
from hashlib import sha256

import pytest

from grammardb import Progress, RepositoryError
from grammardb.dmg import codec
from grammardb.storage.catalog import blobs, grafts, reading, sql, templates, writing
from grammardb.storage.catalog.database import Database
from grammardb.storage.catalog.integrity import damage
from grammardb.storage.catalog.records import NewVersion, Provenance
from tests.helpers.support import build

ORIGIN = Provenance("g.cfg", "", "tests", "2020-01-01T00:00:00+00:00")


@pytest.fixture
def database(catalog, tmp_path):
    with closing(Database(catalog or tmp_path / "catalog.sqlite", Progress())) as database:
        database.prepare(create=True)
        yield database


@pytest.fixture
def sqlite(tmp_path):
    with closing(Database(tmp_path / "catalog.sqlite", Progress())) as database:
        database.prepare(create=True)
        yield database


def add(connection, name, text, dmg=None):
    digest = sha256(sha256(text).digest()).hexdigest()
    draft = NewVersion(name, "cfg", (), 1, digest, {"g.cfg": text}, dmg or encoded(text))
    return writing.add_version(connection, name, draft, ORIGIN)


def encoded(text):
    return codec.compress(json.dumps({"lines": list(enumerate(text.decode().split()))}).encode())


def edits(rng):
    """Yield texts of which most differ from the one before by a line."""
    lines = [rng.randbytes(8).hex() for _ in range(150)]
    while True:
        lines.insert(rng.randrange(len(lines)), rng.randbytes(8).hex())
        yield "\n".join(lines).encode()


def longest_chain(connection):
    bases = dict(sql.run(connection, "SELECT sha256, base FROM blobs"))

    def length(key):
        return 1 + length(bases[key]) if key else 0

    return max(map(length, bases), default=0)


@pytest.mark.parametrize(
    "document",
    [b"", b"100%", b"[12,345,%d,%%]", b"[007,0012,12345678901234567890,999999999,100]", b"[10%s"],
)
def test_any_document_is_joined_again(document):
    assert templates.join(templates.split(document)) == document


def test_values_of_any_kind_can_be_bases(sqlite):
    dictionary_magic = b"\x37\xa4\x30\xec" + random.Random(1).randbytes(300)
    values = [dictionary_magic, dictionary_magic + b"!", b"", b"a", b"ab", b"\0" * 100_000]
    with sqlite.writing() as connection:
        for first in values:
            for second in values:
                keys = [base := blobs.add(connection, first, None)]
                keys.append(blobs.add(connection, second, base))
                assert [blobs.read(connection, key) for key in keys] == [first, second]
                sql.run(connection, "DELETE FROM blobs")


def test_a_history_takes_little_room_and_has_short_chains(sqlite, tmp_path):
    rules = [f"r{n} -> 'k{n}' r{n + 1} | r{n * 7 % 150}" for n in range(150)]
    document = codec.document_of(codec.encode(build(tmp_path, "g.cfg", "\n".join(rules))))
    moved = codec.document_of(codec.encode(build(tmp_path, "g.cfg", "\n" + "\n".join(rules))))
    with sqlite.writing() as connection:
        base = blobs.add(connection, templates.split(document), None)
        blobs.add(connection, templates.split(moved), base)
        whole, delta = sql.column(connection, "SELECT length(content) FROM blobs ORDER BY step")
        assert delta < whole / 2
        sql.run(connection, "DELETE FROM blobs")
        key, texts = None, edits(random.Random(0))
        for _ in range(130):
            key = blobs.add(connection, text := next(texts), key)
        assert longest_chain(connection) == blobs.LONGEST_CHAIN
        assert sql.value(connection, "SELECT avg(length(content)) FROM blobs") < len(text) / 15


def test_random_changes_keep_every_version_and_leave_no_blob_behind(database):
    rng, model = random.Random(7), {}
    texts, seen = edits(rng), [b"unlike the others"]

    def check():
        for version, (text, dmg) in model.items():
            assert reading.sources(connection, version) == {"g.cfg": text}
            assert reading.dmg(connection, version) == dmg
        assert longest_chain(connection) <= blobs.LONGEST_CHAIN

    def remove(version):
        del model[version]
        writing.remove_version(connection, reading.resolve(connection, version.ref))

    with database.writing() as connection:
        for turn in range(90):
            seen.append(text := next(texts) if rng.random() < 0.85 else rng.choice(seen))
            action = rng.choice(["add"] * 7 + ["remove", "remove", "rename", "graft"])
            if action == "add" or not model:
                model[add(connection, rng.choice("AAAB"), text)] = text, encoded(text)
                continue
            version = rng.choice([next(iter(model)), rng.choice(list(model))])
            if action == "remove":
                remove(version)
                continue
            if action == "rename":
                writing.rename_entry(connection, version, "g.cfg", encoded(text))
            else:
                pending = "INSERT INTO grafts (grammar, number) VALUES (:grammar, :number)"
                sql.run(connection, f"{pending} ON CONFLICT DO NOTHING", **sql.key(version))
                grafts.record(connection, version, encoded(text))
            model[version] = model[version][0], encoded(text)
            if turn % 4 == 0:
                check()
        for left, version in enumerate(rng.sample(list(model), len(model))):
            if left % 15 == 0:
                check()
            remove(version)
        assert sql.column(connection, "SELECT sha256 FROM blobs") == []


def test_damage_to_any_byte_is_found(sqlite):
    texts = edits(random.Random(2))
    with sqlite.writing() as connection:
        key = blobs.add(connection, next(texts), blobs.add(connection, next(texts), None))
        content = sql.value(connection, "SELECT content FROM blobs WHERE step = 1")
        spoiled = [
            ("content", content[:at] + bytes([content[at] ^ 16]) + content[at + 1 :])
            for at in range(len(content))
        ]
        spoiled += [("content", ""), ("content", 3), ("step", "x"), ("base", None), ("base", key)]
        for column, value in spoiled:
            with connection.begin_nested() as savepoint:
                change = f"UPDATE blobs SET {column} = :value WHERE sha256 = :key"
                sql.run(connection, change, value=value, key=key)
                with pytest.raises(RepositoryError, match="damaged"):
                    blobs.read(connection, key)
                savepoint.rollback()


def test_a_damaged_base_names_its_deltas_and_blocks_nothing(database, tmp_path):
    dmg, source = codec.encode(build(tmp_path, "g.cfg", "s -> 'a'")), edits(random.Random(3))
    texts = [next(source) for _ in range(6)]

    def found():
        return {row.version: row.detail for row in damage(database, Progress())}

    with database.writing() as connection:
        versions = [add(connection, "G", text, dmg) for text in texts[:5]]
        change = "UPDATE blobs SET content = :content WHERE sha256 = :key"
        sql.run(connection, change, content=b"other", key=sha256(texts[2]).hexdigest())
    assert list(found()) == [3, 4]
    assert "a delta against that of G@3, which is damaged" in found()[4]
    with database.writing() as connection:
        writing.remove_version(connection, versions[2])
        add(connection, "G", texts[5], dmg)
    assert list(found()) == [4]
    with database.writing() as connection:
        add(connection, "G", texts[2], dmg)  # the same bytes mend the base
    assert found() == {}
