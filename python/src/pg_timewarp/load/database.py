"""Creates a table and copies rows into it, in the caller's transaction."""

import re
from itertools import islice
from typing import Any

import psycopg
from psycopg import sql

from pg_timewarp.catalog import FIND_TYPE, NOT_INSTALLED
from pg_timewarp.load.model import LoadError, Table


class Target:
    def __init__(self, db: psycopg.Connection[Any], name: str, append: bool) -> None:
        self._db = db
        try:
            with db.transaction():
                parts = db.execute("SELECT parse_ident(%s)", [name]).fetchall()[0][0]
        except psycopg.errors.InvalidParameterValue:
            parts = [name]
        self._name = sql.Identifier(*parts)
        self.shown_name = name
        query = "SELECT to_regclass(%s)::oid"
        self._oid = db.execute(query, [self._name.as_string(db)]).fetchall()[0][0]
        if self._oid is not None and not append:
            raise LoadError(f"table {name} exists; give --append to add to it")

    def text_columns(self) -> list[str]:
        """Those of a table that exists. What goes there is not read as numbers."""
        query = """SELECT attname::text FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
                   WHERE attrelid = %s AND attnum > 0 AND typcategory IN ('S', 'E')"""
        return [name for (name,) in self._db.execute(query, [self._oid])]

    def _type(self, name: str) -> sql.SQL:
        if name == "rleseries":
            if (found := self._db.execute(FIND_TYPE).fetchone()) is None:
                raise LoadError(NOT_INSTALLED)
            name = found[0]
        return sql.SQL(name)

    def load(self, table: Table) -> int:
        if self._oid is None:
            columns = sql.SQL(", ").join(
                sql.SQL("{} {}").format(sql.Identifier(name), self._type(sql_type))
                for name, sql_type in table.columns.items()
            )
            self._db.execute(sql.SQL("CREATE TABLE {} ({})").format(self._name, columns))
        names = sql.SQL(", ").join(map(sql.Identifier, table.columns))
        count = 0
        try:
            statement = sql.SQL("COPY {} ({}) FROM STDIN").format(self._name, names)
            with self._db.cursor().copy(statement) as copy:
                for _, row in table.rows():
                    copy.write_row(row)
                    count += 1
        except psycopg.DatabaseError as error:
            # The server counts rows, which are not the file's lines.
            place = re.search(r"^COPY .*?, \D+ (\d+)", error.diag.context or "", re.MULTILINE)
            found = place and next(islice(table.rows(), int(place[1]) - 1, None), None)
            parts = error.diag.message_primary or str(error), error.diag.message_detail
            raise LoadError(": ".join(filter(None, parts)), found[0] if found else None) from error
        if count == 0:
            raise LoadError("the file has nothing to load")
        if self._oid is None:
            self._db.execute(sql.SQL("ANALYZE {}").format(self._name))
        return count
