"""A repository of context-free grammars, kept as graphs.

The API is what `__init__.pyi` lists; the modules below may change. Each name is loaded when it is
first used (Scientific Python's SPEC 1), so that a command pays only for what it needs.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
