"""Reading a text file however it was saved. The caller puts the file's name before each error."""

import codecs
from pathlib import Path

from weightfn.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("it is not a regular file")
        if path.stat().st_size > limit:
            raise InputError(f"it is {path.stat().st_size / 1e6:.0f} MB; the limit is {limit / 1e6:g} MB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}") from error


def _encodings(content: bytes) -> list[str]:
    marked = [encoding for mark, encoding in _MARKS.items() if content.startswith(mark)]
    head = content[:4096]
    if (
        not marked and head.count(0) > len(head) // 4
    ):  # UTF-16 with no mark: every other byte of ASCII is zero
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    # Digits and separators are the same in every 8-bit code page, and an unknown unit is refused.
    return marked[:1] or ["utf-8", "cp1252", "latin-1"]


def decode(content: bytes) -> str:
    """Lines end in a bare newline."""
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding).rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return (
                text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            )
    raise InputError("it is not text in UTF-8, UTF-16 or cp1252; save it as plain text")
