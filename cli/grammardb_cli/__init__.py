"""The `grammardb` command. It parses arguments, calls the library and prints."""

# pyproject.toml reads this. Asking `importlib.metadata` would take longer than most commands do.
__version__ = "0.1.0"

VERSION_LINE = f"grammardb {__version__}"
