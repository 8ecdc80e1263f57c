"""Reads SQLite's files as bytes, to tell whether a log was written for the file beside it.

SQLite applies any `-wal` or `-journal` to whatever file has the matching name. So each of our
transactions puts a new stamp in the file's header: half of the last stamp, and 16 random bits.
A log holds copies of that header, and its stamps thus lead back to the one file that it continues.
The layouts are those of https://www.sqlite.org/fileformat2.html.
"""

import os
import struct
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

from pepperdb.files import SQLITE_MAGIC

HEADER_SIZE = 100
_HEADER = struct.Struct(">16sHB5xII8xI16xI4xI28x")
_WAL_HEADER = struct.Struct(">I4xI4x8s8x")
_WAL_MAGIC = (0x377F0682, 0x377F0683)
_FRAME = struct.Struct(">II8s8x")
_JOURNAL_HEADER = struct.Struct(">8sI4xIII")
_JOURNAL_MAGIC = bytes.fromhex("d9d505f920a163d7")
_WAL_MODE = 2


class Header(NamedTuple):
    """What matters here of the start of a database. `stamp` is SQLite's `user_version`."""

    page_size: int
    wal: bool
    changes: int
    pages: int
    schema_changes: int
    stamp: int
    application: int

    @classmethod
    def of(cls, data: bytes) -> "Header | None":
        """Return the header that a first page starts with, if it has one."""
        if len(data) < HEADER_SIZE or not data.startswith(SQLITE_MAGIC):
            return None
        _, size, mode, *numbers = _HEADER.unpack_from(data)
        return cls(65536 if size == 1 else size, mode == _WAL_MODE, *numbers)

    def leads_to(self, later: "Header") -> bool:
        """Tell whether one transaction can have turned this header into another."""
        if self.stamp and later.stamp >> 16 == self.stamp & 0xFFFF:
            return True
        # Release 1.0.0 and other programs do not stamp, which leaves only SQLite's own counters.
        return (
            (later.stamp == self.stamp or later.stamp >> 16 == self.stamp == 0)
            and later.changes - self.changes in (0, 1)
            and later.schema_changes >= self.schema_changes
        )


def next_stamp(stamp: int | None = None) -> int:
    """Return the stamp that follows another, or with None the first stamp of a copy."""
    first, second = (1 + number % 0x7FFF for number in struct.unpack("HH", os.urandom(4)))
    return int((first if stamp is None else stamp & 0x7FFF) << 16 | second)


@dataclass
class Log:
    """A write-ahead log that holds commits, or the journal of an unfinished transaction.

    `headers` are the versions of the database's header that it holds, oldest first. A journal
    also knows how many pages the database had before.
    """

    wal: bool
    page_size: int
    headers: list[Header] = field(default_factory=list)
    pages_before: int | None = None

    def fits(self, header: Header) -> bool:
        """Tell whether this can be the log of a database. Without stamps it may still not be."""
        if header.page_size != self.page_size or (self.wal and not header.wal):
            return False
        if not self.headers:
            return self.pages_before in (None, header.pages)
        if header in self.headers:
            return True
        # A write-ahead log holds what came after the file, and a journal what came before.
        return header.leads_to(self.headers[0]) if self.wal else self.headers[0].leads_to(header)

    def stamped(self, header: Header) -> bool:
        """Tell whether `fits` had stamps to go by."""
        return bool(header.stamp) and any(each.stamp != header.stamp for each in self.headers)


def read_wal(file: BinaryIO) -> Log | None:
    """Read a `-wal` file. Return None if it holds no commit."""
    start = _read(file, 0, _WAL_HEADER.size)
    if len(start) < _WAL_HEADER.size:
        return None
    magic, page_size, salt = _WAL_HEADER.unpack(start)
    if magic not in _WAL_MAGIC or page_size < 512:
        return None
    headers, committed = [], None
    step = _FRAME.size + page_size
    for at in range(len(start), os.fstat(file.fileno()).st_size - step + 1, step):
        frame = _read(file, at, _FRAME.size + HEADER_SIZE).ljust(_FRAME.size)
        page, commit, frame_salt = _FRAME.unpack_from(frame)
        if frame_salt != salt:
            break  # The rest is left from before the log was last started again.
        if page == 1 and (header := Header.of(frame[_FRAME.size :])):
            headers.append(header)
        if commit:
            committed = len(headers)
    return None if committed is None else Log(True, page_size, headers[:committed])


def read_journal(file: BinaryIO) -> Log | None:
    """Read a `-journal` file. Return None if SQLite would not roll it back."""
    log, at, size = None, 0, os.fstat(file.fileno()).st_size
    # A journal is a series of segments, each a header and then numbered pages with checksums.
    while (start := _read(file, at, _JOURNAL_HEADER.size)).startswith(_JOURNAL_MAGIC):
        _, records, pages, sector, page_size = _JOURNAL_HEADER.unpack(
            start.ljust(_JOURNAL_HEADER.size, b"\0")
        )
        if not sector:
            break
        log = log or Log(False, page_size, pages_before=pages)
        step = page_size + 8
        end = min(at + sector + records * step, size)
        for place in range(at + sector, end, step):
            record = _read(file, place, 4 + HEADER_SIZE)
            if int.from_bytes(record[:4]) == 1 and (header := Header.of(record[4:])):
                log.headers.append(header)
                return log
        at = end + -end % sector
    return log


def _read(file: BinaryIO, at: int, count: int) -> bytes:
    return os.pread(file.fileno(), count, at)
