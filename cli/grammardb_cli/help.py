"""The list of commands in `grammardb --help`, under headings. Rich would be slow to import."""

from typing import Any

from typer.core import TyperGroup

# In the order shown. A command that is missing here is listed last, under "Other commands".
HEADINGS = {
    "Everyday commands": ["import", "sync", "list", "show", "uses", "diff", "check", "draw"],
    "Analysis": [
        "keywords",
        "cycles",
        "sublanguages",
        "first",
        "stats",
        "similar",
        "analyze",
        "cypher",
    ],
    "Versions": ["log", "tag", "rm"],
    "Sentences and trees": ["generate", "parse", "coverage", "ambiguity", "build", "tad", "label"],
    "Exporting": ["export", "extract", "site"],
    "Set-up and maintenance": ["init", "server", "verify", "rebuild", "backup", "restore"],
}


class GroupWithHeadings(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        listed = {name for names in HEADINGS.values() for name in names}
        others = [name for name in self.commands if name not in listed]
        width = max(map(len, self.commands))
        room = formatter.width - width - 4
        for heading, names in (HEADINGS | {"Other commands": others}).items():
            rows = [(n.ljust(width), self.commands[n].get_short_help_str(room)) for n in names]
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)
