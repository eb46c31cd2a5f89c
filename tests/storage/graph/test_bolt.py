"""What only a user's own Neo4j server brings: addresses, passwords and other people's data."""

import re
import socket

import pytest

from grammardb import GraphError, QueryError, Repository, RepositoryError
from grammardb.storage.graph.engine import Statement, statement
from grammardb.storage.graph.projection import publish
from grammardb.storage.graph.query_type import refuse_writes
from grammardb.storage.settings import Settings
from tests.helpers.neo4j_server import VARIANT
from tests.helpers.support import EXAMPLES


def test_a_uri_carries_tls_user_and_database(monkeypatch):
    monkeypatch.setenv("NEO4J_PASSWORD", "secret")
    address = Settings("neo4j+s://ada%40team@db.example:7688/grammars").address()
    assert address.uri == "neo4j+s://db.example:7688"
    assert (address.user, address.password, address.database) == ("ada@team", "secret", "grammars")
    assert "secret" not in repr(address)


@pytest.mark.parametrize("uri", ["http://h", "h:7687", "bolt://h:port", "bolt://u:secret@h"])
def test_a_bad_uri_is_refused_without_being_repeated(uri):
    advice = "set NEO4J_PASSWORD" if "secret" in uri else "takes 'local' or a URI such as"
    with pytest.raises(RepositoryError, match=advice) as caught:
        Settings(uri)
    assert uri not in str(caught.value)
    assert "secret" not in str(caught.value)


def test_routing_with_a_user_and_a_database(neo4j_uri, tmp_path):
    uri = f"neo4j://neo4j@{neo4j_uri.partition('://')[2]}/neo4j"
    with Repository.init(tmp_path, neo4j=uri) as repo:
        repo.import_paths(EXAMPLES / "paper")
        assert {use.grammar for use in repo.uses("a")} == {"nested", "sum"}


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_missing_database_is_named(neo4j_uri, scheme, tmp_path):
    with pytest.raises(GraphError, match=r"no database 'nowhere'\. Community and Aura"):
        Repository.init(tmp_path, neo4j=f"{scheme}://{neo4j_uri.partition('://')[2]}/nowhere")


@pytest.mark.parametrize(
    "query",
    [
        "CREATE ()",
        "/* first */ profile CREATE ()",
        "CYPHER 5 PROFILE MATCH (n) SET n.x = 1 RETURN n",
        "CALL db.createLabel('X')",
        "CREATE INDEX FOR (n:X) ON n.x",
        "CREATE USER x SET PASSWORD 'long enough'",
        "CALL db.clearQueryCaches()",
        "CALL dbms.components() YIELD name CREATE ()",
        "TERMINATE TRANSACTIONS 'neo4j-transaction-0'",
    ],
)
def test_a_write_is_refused_without_the_help_of_read_mode(neo4j_driver, query):
    with neo4j_driver.session() as session, pytest.raises(QueryError, match="would write"):
        session.execute_write(refuse_writes, Statement(query, {}))
    assert neo4j_driver.execute_query("MATCH (n) RETURN count(n)").records[0].values() == [0]


def test_queries_that_read_pass_and_errors_keep_their_position(neo4j_uri, tmp_path):
    with Repository.init(tmp_path, neo4j=neo4j_uri) as repo:
        assert repo.cypher("PROFILE RETURN $x AS x", {"x": 1}) == [{"x": 1}]
        assert repo.cypher("EXPLAIN RETURN 1") == []
        assert {"name": "system"} in repo.cypher("SHOW DATABASES YIELD name")
        assert {"name": "Neo4j Kernel"} in repo.cypher("CALL dbms.components() YIELD name")
        with pytest.raises(QueryError, match=r"line 1, column 8 \(offset: 7\)"):
            repo.cypher("RETURN x")


def test_loading_never_searches_for_a_symbol(neo4j_driver):
    """Loading keeps the plans that were made for an empty graph, in which a scan costs nothing."""
    for step in (statement("neo4j/spell", spellings=[]), *publish([], [])):
        plan = neo4j_driver.execute_query(f"EXPLAIN {step.text}", step.parameters).summary.plan
        assert not re.search("AllNodesScan|:Symbol", str(plan)), step.text


@pytest.mark.skipif(not VARIANT, reason="in the long form only")
def test_the_server_is_the_variant_that_was_asked_for(neo4j_driver):
    summary = neo4j_driver.execute_query("EXPLAIN RETURN 1").summary
    if VARIANT == "cypher-25":
        assert summary.plan["args"]["version"] == "25"
    else:
        assert summary.server.agent.startswith(f"Neo4j/{VARIANT}.")


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_an_unreachable_server_gives_one_message_and_no_repository(cli, scheme):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = cli("init", "--neo4j", f"{scheme}://127.0.0.1:{unused.getsockname()[1]}", status=1)
    assert done.stderr.startswith("error: cannot reach Neo4j")
    assert done.stderr.count("\n") == 1
    assert "no repository" in cli("list", status=1).stderr


def test_a_wrong_password_gives_one_message(cli, neo4j_uri, monkeypatch):
    monkeypatch.setenv("NEO4J_PASSWORD", "not-the-password")
    [message] = cli("init", "--neo4j", neo4j_uri, status=1).stderr.splitlines()
    assert "NEO4J_PASSWORD" in message
    assert "not-the-password" not in message


def test_the_password_is_not_stored(neo4j_address, neo4j_uri, tmp_path):
    Repository.init(tmp_path, neo4j=neo4j_uri).close()
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert tmp_path / ".grammardb/settings.json" in files
    assert not any(neo4j_address.password.encode() in path.read_bytes() for path in files)


def test_a_database_with_other_data_is_refused_and_left_alone(neo4j_driver, neo4j_uri, tmp_path):
    neo4j_driver.execute_query("CREATE (:Symbol {name: 'theirs'})")
    with pytest.raises(GraphError, match="other data"):
        Repository.init(tmp_path, neo4j=neo4j_uri)
    assert neo4j_driver.execute_query("MATCH (n) RETURN n.name").records[0].values() == ["theirs"]


def test_another_repositorys_database_is_refused(neo4j_uri, tmp_path):
    with Repository.init(tmp_path / "first", neo4j=neo4j_uri) as first:
        first.import_paths(EXAMPLES / "paper")
        with pytest.raises(GraphError, match="another grammardb repository"):
            Repository.init(tmp_path / "second", neo4j=neo4j_uri)
        assert {use.grammar for use in first.uses("a")} == {"nested", "sum"}
        assert first.verify() == []
