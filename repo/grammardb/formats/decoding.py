"""From the bytes of a file, however it was saved, to text with `\\n` at the ends of lines."""

import codecs
import re

from grammardb.errors import GrammarError, NotAGrammarError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(data: bytes, file: str) -> tuple[str, int | None]:
    """The text, and the first line that shows it was not Unicode and was read as Windows-1252."""
    encoding = _declared_encoding(data)
    guessed_at = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        guessed_at = (
            _unix(data[: error.start].decode(encoding or "utf-8", "ignore")).count("\n") + 1
        )
        if encoding or re.search(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}", data):
            name = (encoding or "utf-8").removesuffix("-sig").upper()
            cause = f"the file is {name} but for a byte here; mend it and save the file as UTF-8"
            raise GrammarError(cause, file, guessed_at) from None
        text = data.decode("cp1252", "replace")
    if "\0" in text[:4096] and text.count("\0") > 4:
        raise NotAGrammarError("this is a binary file, not a grammar", file)
    # DOS editors end a file with Ctrl-Z.
    return _unix(text).lstrip("\ufeff").rstrip("\x1a"), guessed_at


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Grammars are mostly ASCII, which in UTF-16 has a zero in every other byte.
    head = data[:1024]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unix(text: str) -> str:
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text
