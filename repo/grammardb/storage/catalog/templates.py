"""Move the numbers out of a DMG's JSON document, so that two versions have small deltas.

One new line or rule shifts every later line number or node index, which leaves few long matches
between two documents. The differences between successive numbers stay the same.

This is a stored format: two counts, that many differences of line numbers and of node indexes, all
as 32-bit little-endian integers, and the rest of the document as a `%` template. Any bytes come
back unchanged, so the patterns only have to be right about most numbers.
"""

import re
import struct
from itertools import accumulate, chain
from operator import sub

_INDEX = re.compile(rb"\[([1-9]\d{1,8})")
_LINE = re.compile(rb",([1-9]\d{2,8})")
_COUNTS = struct.Struct("<2i")


def split(document: bytes) -> bytes:
    template, indexes = _extract(document, _INDEX, b"[%d")
    template, lines = _extract(template, _LINE, b",%d")
    numbers = [len(lines), len(indexes), *lines, *indexes]
    return struct.pack(f"<{len(numbers)}i", *numbers) + template


def join(data: bytes) -> bytes:
    """Return the document that `split` was given."""
    counts, offset = _COUNTS.unpack_from(data), _COUNTS.size
    document = data[offset + 4 * sum(counts) :]
    for count in counts:
        document %= tuple(accumulate(struct.unpack_from(f"<{count}i", data, offset)))
        offset += 4 * count
    return document


def _extract(text: bytes, pattern: re.Pattern[bytes], slot: bytes) -> tuple[bytes, list[int]]:
    parts = pattern.split(text.replace(b"%", b"%%"))
    numbers = list(map(int, parts[1::2]))
    return slot.join(parts[::2]), list(map(sub, numbers, chain([0], numbers)))
