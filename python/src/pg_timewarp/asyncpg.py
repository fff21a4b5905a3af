"""Series as parameters, results and COPY rows in asyncpg."""

from typing import Any

import asyncpg

from pg_timewarp.catalog import FIND_TYPE, NOT_INSTALLED
from pg_timewarp.series import Series


def _encode(value: Any) -> bytes:
    return Series(value).to_binary()


async def register(connection: asyncpg.Connection) -> None:
    """Makes a connection give Series, and take whatever Series() does."""
    found = await connection.fetchrow(FIND_TYPE)
    if found is None:
        raise asyncpg.UndefinedObjectError(NOT_INSTALLED)
    await connection.set_type_codec(
        "rleseries", schema=found[1], encoder=_encode, decoder=Series.from_binary, format="binary"
    )
