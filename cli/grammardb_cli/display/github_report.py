"""Annotations as the workflow commands of GitHub Actions: `::error file=…,line=…::message`."""

from grammardb_cli.display import terminal
from grammardb_cli.display.annotations import Annotation

_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}
_IN_DATA = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_DATA | str.maketrans({":": "%3A", ",": "%2C"})


def command(annotation: Annotation) -> str:
    properties, message = {}, annotation.message
    if place := annotation.place():
        properties = {"file": place.as_posix(), "line": str(annotation.line)}
        if annotation.column:
            properties["col"] = str(annotation.column)
        # The job's log shows only the message.
        message = f"{terminal.plain(place.as_posix())}:{annotation.line}: {message}"
    properties["title"] = f"grammardb ({annotation.code})"
    listed = ",".join(f"{key}={value.translate(_IN_PROPERTY)}" for key, value in properties.items())
    return f"::{_COMMANDS[annotation.level]} {listed}::{message.translate(_IN_DATA)}"


def harmless(message: str) -> str:
    """The first line of a message for stderr, where the runner also looks for commands.

    It takes any line that starts with `::` for one, as an excerpt of a grammar may, and any that
    holds `##[`.
    """
    return message.partition("\n")[0].replace("##[", "## [")
