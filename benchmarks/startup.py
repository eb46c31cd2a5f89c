"""Commands that do little, each as a new process, among all the ANTLR grammars."""

from collections.abc import Iterator

from benchmarks.harness import Bench, Figure, side_by_side

COMMANDS = {
    "embedded": ("--version", "list", "show JSON", "uses while", "keywords SQLite"),
    "Neo4j": ("uses while",),
}


def run(bench: Bench) -> Iterator[Figure]:
    builds = bench.builds
    for engine, commands in COMMANDS.items():
        for command in commands:
            lines = [[*build.grammardb(engine), *command.split()] for build in builds]
            ours, *theirs = side_by_side(lines, 15)
            peer = (builds[1].label, *theirs) if theirs else ()
            yield Figure(f"`{command}`, cold, {engine}", ours, *peer)
