"""Frozen dataclasses that are made by the million."""

from dataclasses import fields
from functools import update_wrapper
from typing import Any, TypeVar

T = TypeVar("T")


def quick_init(cls: type[T]) -> type[T]:
    """Give a frozen dataclass with slots an `__init__` that takes half the time.

    The usual one looks each slot up through `object.__setattr__`; this one is generated in the same
    way, but holds the slots' setters. The class must have only positional fields with plain
    defaults, and no `__post_init__`.
    """
    record: Any = cls
    names = [field.name for field in fields(record)]
    scope = {f"set_{name}": getattr(record, name).__set__ for name in names}
    body = "; ".join(f"set_{name}(self, {name})" for name in names)
    exec(f"def __init__(self, {', '.join(names)}): {body}", scope)
    scope["__init__"].__defaults__ = record.__init__.__defaults__
    record.__init__ = update_wrapper(scope["__init__"], record.__init__)
    return cls
