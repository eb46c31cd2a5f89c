"""Which module has which command. A command's module is imported when the command is needed."""

from collections.abc import Iterator, MutableMapping
from importlib import import_module
from typing import Any

import typer

from grammardb_cli.command import use_command_class

# The modules of `commands/`, each with the commands and groups of its `app`.
MODULES = {
    "building": ["build"],
    "checking": ["check"],
    "coverage": ["coverage"],
    "cypher": ["cypher", "analyze"],
    "exporting": ["export", "extract"],
    "first": ["first"],
    "generating": ["generate"],
    "grammars": ["import", "list", "show"],
    "keywords": ["keywords"],
    "labels": ["label"],
    "parsing": ["parse", "ambiguity"],
    "pictures": ["draw", "site"],
    "repository": ["init", "verify", "rebuild", "backup", "restore", "server"],
    "structure": ["cycles", "sublanguages", "stats", "similar"],
    "syncing": ["sync"],
    "trees": ["tad"],
    "uses": ["uses"],
    "versions": ["log", "tag", "rm", "diff"],
}


class LazyCommands(MutableMapping[str, Any]):
    """The commands by name. Listing the names builds none of them."""

    def __init__(self) -> None:
        # A command, or until it is built, the name of its module.
        self._entries: dict[str, Any] = {
            name: module for module, names in MODULES.items() for name in names
        }

    def __getitem__(self, name: str) -> Any:
        if isinstance(module := self._entries[name], str):
            self._entries.update(commands_of(module))
        return self._entries[name]

    def __setitem__(self, name: str, command: Any) -> None:
        self._entries[name] = command

    def __delitem__(self, name: str) -> None:
        del self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


def commands_of(module: str) -> MutableMapping[str, Any]:
    """Build the commands of one module."""
    holder = typer.Typer(rich_markup_mode=None)
    holder.add_typer(import_module(f"grammardb_cli.commands.{module}").app)
    use_command_class(holder)
    return typer.main.get_group(holder).commands
