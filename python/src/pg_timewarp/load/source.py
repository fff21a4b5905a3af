"""A file as lines of text, whatever its compression, encoding and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import charset_normalizer
from tqdm import tqdm

from pg_timewarp.load.model import LoadError

BLOCK = 1 << 16
UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
# UTF-32's come first, since one of them starts with one of UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
UNDECODED = re.compile("[\0\udc00-\udcff]")


def code_page_of(sample: bytes) -> str:
    """Western text has its accents one or two at a time. Other code pages look much alike."""
    if not re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}", sample):
        # With a letter in UTF-8, it is rather a damaged file, which lines() reports.
        return "utf-8" if re.search(rb"[\xc2-\xc5][\x80-\xbf]", sample) else "cp1252"
    guesses = [match.encoding for match in charset_normalizer.from_bytes(sample)][:3]
    hint = f", perhaps {' or '.join(guesses)}" if guesses else ""
    raise LoadError(f"the file is not UTF-8, and its code page is ambiguous; give --encoding{hint}")


class Source:
    def __init__(self, path: Path, encoding: str | None, shows_progress: bool) -> None:
        self._path = path
        self._shows_progress = shows_progress
        self._encoding = encoding or self._find_encoding()

    @contextmanager
    def _open(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """The file as it is stored, and unpacked."""
        with self._path.open("rb") as stored:
            start = stored.peek(8)
            if start.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
                raise LoadError("this is a spreadsheet or a zip archive; save or unpack it as text")
            unpackers = [unpack for magic, unpack in UNPACKERS.items() if start.startswith(magic)]
            try:
                yield stored, unpackers[0](stored) if unpackers else stored
            except (EOFError, gzip.BadGzipFile, zlib.error, lzma.LZMAError) as error:
                raise LoadError(f"the compressed file is damaged: {error}") from error

    def _find_encoding(self) -> str:
        with self._open() as (_, stream):
            block = stream.read(BLOCK)
            for mark, encoding in MARKS.items():
                if block.startswith(mark):
                    return encoding
            if block.count(0) > len(block) // 4:
                return "utf-16-le" if block[1::2].count(0) > block[::2].count(0) else "utf-16-be"
            decoder = codecs.getincrementaldecoder("utf-8")()
            has_utf8 = False
            try:
                while block:
                    has_utf8 |= not decoder.decode(block).isascii()
                    block = stream.read(BLOCK)
            except UnicodeDecodeError as error:
                # A file that starts as UTF-8 is damaged here, which lines() reports.
                if has_utf8 or not error.object[: error.start].isascii():
                    return "utf-8"
                if (encoding := code_page_of(block)) != "utf-8":
                    print(f"Reading the file as {encoding}; see --encoding.", file=sys.stderr)
                return encoding
        return "utf-8"

    def lines(self, task: str | None = None) -> Iterator[tuple[int, str]]:
        """Each line with its number, from the start. A pass with a task shows its progress."""
        is_silent = task is None or not self._shows_progress
        with (
            self._open() as (stored, stream),
            io.TextIOWrapper(stream, self._encoding, "surrogateescape") as text,
            tqdm(
                desc=task,
                total=self._path.stat().st_size,
                unit="B",
                unit_scale=True,
                leave=False,
                delay=0.5,
                mininterval=0.2 if sys.stderr.isatty() else 5,
                disable=is_silent,
            ) as bar,
        ):
            number = unreported = 0
            try:
                for number, line in enumerate(text, 1):
                    if ("\0" in line or not line.isascii()) and UNDECODED.search(line):
                        raise UnicodeError
                    if (unreported := unreported + len(line)) > BLOCK:
                        bar.update(stored.tell() - bar.n)
                        unreported = 0
                    # Files that were joined have a mark each, and old ones end with Ctrl-Z.
                    yield number, line.lstrip("\ufeff").rstrip("\n\x1a")
            except UnicodeError as error:
                message = f"this is not text in {self._encoding}; give --encoding"
                raise LoadError(message, max(number, 1)) from error
