"""Series as parameters, results and COPY rows in psycopg 3."""

from typing import Any

import psycopg
from psycopg.abc import Buffer
from psycopg.adapt import Dumper, Loader
from psycopg.pq import Format
from psycopg.rows import tuple_row
from psycopg.types import TypeInfo

from pg_timewarp.catalog import FIND_TYPE, NOT_INSTALLED
from pg_timewarp.series import Series


def _encoding(adapter: Dumper | Loader) -> str:
    return adapter.connection.info.encoding if adapter.connection else "utf-8"


class _TextDumper(Dumper):
    def dump(self, obj: Any) -> bytes:
        return str(Series(obj)).encode(_encoding(self))


class _BinaryDumper(Dumper):
    format = Format.BINARY

    def dump(self, obj: Any) -> bytes:
        return Series(obj).to_binary(_encoding(self))


class _TextLoader(Loader):
    def load(self, data: Buffer) -> Series:
        return Series(bytes(data).decode(_encoding(self)))


class _BinaryLoader(Loader):
    format = Format.BINARY

    def load(self, data: Buffer) -> Series:
        return Series.from_binary(bytes(data), _encoding(self))


def _adapt(connection: psycopg.BaseConnection[Any], info: TypeInfo | None) -> None:
    if info is None:
        raise psycopg.ProgrammingError(NOT_INSTALLED)
    info.register(connection)
    # The last one is used for %s.
    for dumper in (_TextDumper, _BinaryDumper):
        typed = type(dumper.__name__, (dumper,), {"oid": info.oid})
        connection.adapters.register_dumper(Series, typed)
    for loader in (_TextLoader, _BinaryLoader):
        connection.adapters.register_loader(info.oid, loader)


def register(connection: psycopg.Connection[Any]) -> None:
    """Makes this connection, and cursors opened afterwards, send and give Series."""
    with connection.transaction(), connection.cursor(row_factory=tuple_row) as cursor:
        found = cursor.execute(FIND_TYPE).fetchone()
        info = TypeInfo.fetch(connection, found[0]) if found else None
    _adapt(connection, info)


async def register_async(connection: psycopg.AsyncConnection[Any]) -> None:
    """The same for an AsyncConnection."""
    async with connection.transaction(), connection.cursor(row_factory=tuple_row) as cursor:
        found = await (await cursor.execute(FIND_TYPE)).fetchone()
        info = await TypeInfo.fetch(connection, found[0]) if found else None
    _adapt(connection, info)
