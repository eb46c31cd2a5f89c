"""The witnesses of breaking changes as text."""

import grammardb
from grammardb_cli.display import terminal
from grammardb_cli.display.output import Output


def print_breakage(breakage: "grammardb.Breakage", output: Output) -> None:
    """Print each witness below the diff. If there is none, say how hard the search looked."""
    broken = [change for change in breakage.changes if change.witness is not None]
    if not broken:
        terminal.tell(search_summary(breakage))
    elif output.is_text:
        for change in broken:
            what = terminal.plain(f"{change.change} {change.kind} {change.name}")
            print(f"{terminal.paint('breaking', 'bold red')} {what}")
            print(f"    now {change.effect}: {terminal.plain(change.witness or 'ε')}")
        output.summary(search_summary(breakage))


def search_summary(breakage: "grammardb.Breakage") -> str:
    tried = terminal.counted(breakage.tried, "text")
    if broken := sum(change.witness is not None for change in breakage.changes):
        return f"{terminal.counted(broken, 'breaking change')} found in {tried}."
    doubt = f" ({breakage.undecided} could not be judged)" if breakage.undecided else ""
    return f"No breaking change was found in {tried}{doubt}, which proves nothing."
