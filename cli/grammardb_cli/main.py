"""The entry point. It sets up the process before anything slow is imported, Typer included."""

import _thread
import gc
import io
import sys
import time

from grammardb_cli import VERSION_LINE

_INTERRUPTED = 130
_RETRY_SECONDS = 0.01


def main() -> None:
    try:
        _set_up_process()
        if sys.argv[1:] == ["--version"]:
            print(VERSION_LINE)
            return
        from grammardb_cli.application import run

        run()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except RuntimeError as error:
        # Python 3.11 wraps whatever is raised in `__set_name__`, while a class is being made.
        if not isinstance(error.__cause__, KeyboardInterrupt):
            raise
        sys.exit(_INTERRUPTED)
    finally:
        sys.unraisablehook = _report_unless_interrupt
        gc.freeze()  # or Python would scan every object, several times, as it exits


def _set_up_process() -> None:
    sys.unraisablehook = _repeat_lost_interrupt
    # Grammars are millions of small objects without cycles, which the collector scans in vain.
    gc.set_threshold(200_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _repeat_lost_interrupt(unraisable: "sys.UnraisableHookArgs") -> None:
    """Repeat a Ctrl-C that landed in a finalizer or weakref callback, which cannot raise.

    It must arrive after this hook has returned, so it comes from a thread that nobody waits for.
    """
    _report_unless_interrupt(unraisable)
    if unraisable.exc_type is KeyboardInterrupt:
        _thread.start_new_thread(_interrupt_soon, ())


def _report_unless_interrupt(unraisable: "sys.UnraisableHookArgs") -> None:
    if unraisable.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(unraisable)


def _interrupt_soon() -> None:
    time.sleep(_RETRY_SECONDS)
    _thread.interrupt_main()


def __getattr__(name: str) -> object:
    """Import `app`, the Typer application, when it is asked for."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from grammardb_cli.application import app

    return app
