"""Make a graph anew from the catalog, trusting nothing that it holds."""

import shutil
import time
from dataclasses import replace

from grammardb.errors import GraphError, RepositoryError
from grammardb.storage import settings
from grammardb.storage.catalog import reading
from grammardb.storage.graph import sync
from grammardb.storage.graph.embedded.store import EmbeddedStore
from grammardb.storage.graph.engine import Engine, statement, statements
from grammardb.storage.settings import LOCAL
from grammardb.storage.stores import Stores


def rebuild_on(stores: Stores, neo4j: str | None, embedded: bool) -> Stores:
    """Rebuild the graph on the chosen engine, or the current one, and return the stores to use."""
    if embedded and neo4j is not None:
        raise RepositoryError("choose one of --neo4j and --embedded")
    wanted = replace(stores.settings, neo4j=neo4j)
    if wanted == stores.settings or (neo4j is None and not embedded):
        _rebuild(stores)
        return stores
    new = Stores(stores.folder, wanted, stores.progress, stores.secrets)
    try:
        _rebuild(new)
        settings.save(new.folder, wanted)
    except BaseException:
        release_engine(new)
        raise
    return new


def _rebuild(stores: Stores) -> None:
    with stores.catalog().reading() as connection:
        repository = reading.state(connection).id
    if stores.settings.neo4j is None:
        _discard_embedded(stores)
        stores.update_graph()
    elif stores.settings.neo4j == LOCAL:
        _rebuild_local(stores, repository)
    else:
        _rebuild_neo4j(stores, repository)


def release_engine(stores: Stores) -> None:
    """Close the stores, and delete their embedded graph or stop their local server."""
    stores.close()
    if stores.settings.neo4j is None:
        _discard_embedded(stores)
    elif stores.settings.neo4j == LOCAL:
        stores.server().stop()


def _discard_embedded(stores: Stores) -> None:
    EmbeddedStore(stores.folder / "graph", stores.progress).discard()


def _rebuild_local(stores: Stores, repository: str) -> None:
    home = stores.folder / "neo4j"
    had_store = (home / "data").exists()
    try:
        _rebuild_neo4j(stores, repository)
        return
    except GraphError:
        if not had_store:
            raise
    # The store may hold the user's own nodes, so it is kept.
    stores.server().stop()
    aside = home.rename(home.with_name(f"neo4j.damaged-{time.strftime('%Y%m%d-%H%M%S')}"))
    try:
        _rebuild_neo4j(stores, repository)
    except GraphError:  # the store was not to blame
        stores.server().stop()
        shutil.rmtree(home, ignore_errors=True)
        aside.rename(home)
        raise
    stores.progress.say(f"The server's old store did not work, and is kept in {aside}")


def _rebuild_neo4j(stores: Stores, repository: str) -> None:
    with stores.unsynced_graph() as engine, stores.catalog().exclusive():
        # Our constraints without a marker: the marker was deleted by hand.
        if not sync.marker(engine) and engine.read(statement("erase/was_claimed")):
            engine.write([statement("store/claim", id=repository)])
        engine.claim(repository)
        _erase(engine)
        engine.write(statements("neo4j/schema"))
        sync.synchronise(engine, stores.catalog(), stores.progress)


def _erase(engine: Engine) -> None:
    """Delete the graph one whole version at a time, so that a killed run can resume."""
    engine.write([statement("store/mark", revision="", layout=0)])
    for row in engine.read(statement("store/versions")):
        key = {"grammar": row["version"]["grammar"], "number": row["version"].get("number")}
        steps = ("remove_spellings", "remove_nodes", "remove_grammar")
        engine.write(statement(f"store/{step}", **key) for step in steps)
    engine.write(statements("erase/strays"))
