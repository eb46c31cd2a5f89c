import pkgutil
import re

import typer
from typer.testing import CliRunner

from grammardb_cli import commands
from grammardb_cli.help import HEADINGS
from grammardb_cli.main import app
from grammardb_cli.registry import MODULES, commands_of

ROOT = typer.main.get_command(app)


def help_of(*path):
    result = CliRunner().invoke(app, [*path, "--help"])
    assert result.exit_code == 0
    return result.stdout


def test_every_command_is_listed_with_its_module_in_the_registry():
    modules = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    listed = {module: set(names) for module, names in MODULES.items()}
    assert {module: set(commands_of(module)) for module in modules} == listed


def test_a_mistyped_command_gets_a_suggestion():
    assert "Did you mean 'keywords'?" in CliRunner().invoke(app, ["keyword"]).stderr


def test_every_command_is_under_one_heading_with_its_whole_summary():
    assert sorted(name for names in HEADINGS.values() for name in names) == sorted(ROOT.commands)
    listing = help_of().partition("Everyday commands:\n")[2]
    assert listing.startswith("  import ")
    assert "..." not in listing


def test_no_help_shows_a_python_type():
    for name, command in ROOT.commands.items():
        for path in [(name,), *((name, sub) for sub in getattr(command, "commands", ()))]:
            assert not re.search(r"<[\w\[\] ]+>|[{}]", help_of(*path)), path
    assert "grammardb import [OPTIONS] PATH...\n" in help_of("import")
    assert "grammardb diff [OPTIONS] REF [OTHER]\n" in help_of("diff")


def test_help_does_not_import_rich(cli, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    imported = re.findall(r"\| +(\w+)$", cli("--help").stderr, re.MULTILINE)
    assert "typer" in imported and "rich" not in imported
