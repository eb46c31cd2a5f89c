"""Loading the ArcadeDB binding, and putting its errors into plain words."""

import logging
import os
import re
from typing import Any

from grammardb.errors import GraphError

ARGUMENTS = "ARCADEDB_NATIVE_ISOLATE_ARGS"
# Left alone, the heap grows to half of the machine's memory before it is collected.
DEFAULT_ARGUMENTS = "-Xmx900m -Xms600m -Xmn400m"
# A record that grows moves the others in its page, so small pages load faster. Merging the pages
# of concurrent writers costs time too, and there is only ever one.
_LOAD_SETTINGS = (
    "bucketDefaultPageSize=16384",
    "indexDefaultPageSize=65536",
    "txPageSlotMerge=false",
    "graph.edgeAppendMerge=false",
)

_JAVA_NOISE = re.compile(
    r"^.*?failed: | \(caused by .*|\b(?:com|java)\.[\w.$]+(?:Exception|Error): | Set arcadedb.*"
)

# The binding warns when it cannot keep its log in the user's home, which is no concern of theirs.
logging.getLogger("arcadedb").addHandler(logging.NullHandler())


def load() -> Any:
    """The `arcadedb` module."""
    os.environ.setdefault("ARCADEDB_LOG_CONSOLE", "0")
    given = os.environ.get(ARGUMENTS, DEFAULT_ARGUMENTS).split()
    settings = [f"-Darcadedb.{setting}" for setting in _LOAD_SETTINGS]
    os.environ[ARGUMENTS] = " ".join(dict.fromkeys([*settings, *given]))
    try:
        import arcadedb
    except ImportError:
        raise GraphError(
            "the embedded graph (arcadedb) is not installed, or has no build for this platform; "
            "use `grammardb init --neo4j local`"
        ) from None
    return arcadedb


def cause(error: Exception) -> str:
    """An engine error's message without Java's class names."""
    return _JAVA_NOISE.sub("", str(error))


def failure(folder: os.PathLike[str], error: Exception) -> GraphError:
    return GraphError(
        f"the embedded graph in {folder} failed: {cause(error)}. The catalog is "
        "unharmed; check that the disk has room, and run the command again"
    )
