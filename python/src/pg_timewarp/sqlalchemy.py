"""The column type RLESERIES. Importing this module also makes SQLAlchemy reflect it."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Dialect,
    Engine,
    Float,
    String,
    cast,
    event,
    func,
    literal,
    literal_column,
)
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.dialects.postgresql.base import ischema_names
from sqlalchemy.types import TypeEngine, UserDefinedType

from pg_timewarp.series import Series


def _literal(text: str, dialect: Dialect) -> str:
    value = literal(text, String())
    return str(value.compile(dialect=dialect, compile_kwargs={"literal_binds": True}))


class _Enum(UserDefinedType[str]):
    cache_ok = True

    def __init__(self, name: str) -> None:
        self.name = name

    def get_col_spec(self, **_: Any) -> str:
        return self.name

    def literal_processor(self, dialect: Dialect) -> Callable[[Any], str]:
        return lambda value: _literal(value, dialect)


def _is_sql(value: Any) -> bool:
    return isinstance(value, ColumnElement) or hasattr(value, "__clause_element__")


def _option(function: str, name: str, value: Any) -> ColumnElement[Any]:
    if not name.isidentifier():
        raise ValueError(f"{name!r} is not the name of an option")
    types: dict[str, TypeEngine[Any]] = {
        "costs": JSONB(),
        "metric": _Enum("dtw_metric"),
        "method": _Enum(f"{function}_method"),
    }
    return literal_column(name).op("=>")(cast(value, types[name]) if name in types else value)


def _distance(function: str, column_is_second: bool = False) -> Callable[..., ColumnElement[float]]:
    """A method that takes the other series, and then the SQL function's options."""

    def method(self: Any, other: Any, *values: Any, **options: Any) -> ColumnElement[float]:
        pair = [self.expr, other if _is_sql(other) else cast(Series(other), RLESERIES())]
        named = [_option(function, name, one) for name, one in options.items() if one is not None]
        arguments = [*(pair[::-1] if column_is_second else pair), *values, *named]
        call: ColumnElement[float] = getattr(func, function)(*arguments, type_=Float())
        return call

    return method


class RLESERIES(UserDefinedType[Series]):
    """Takes whatever Series() does, and gives Series."""

    cache_ok = True

    def get_col_spec(self, **_: Any) -> str:
        return "rleseries"

    @property
    def python_type(self) -> type[Series]:
        return Series

    def bind_processor(self, dialect: Dialect) -> Callable[[Any], str | None]:
        return lambda value: None if value is None else str(Series(value))

    def literal_processor(self, dialect: Dialect) -> Callable[[Any], str]:
        return lambda value: _literal(str(Series(value)), dialect)

    def result_processor(self, dialect: Dialect, coltype: object) -> Callable[[Any], Series | None]:
        return lambda value: None if value is None else Series(value)

    def compare_values(self, x: Any, y: Any) -> bool:
        return x is y if x is None or y is None else Series(x) == Series(y)

    class Comparator(UserDefinedType.Comparator[Series]):
        dtw = _distance("dtw")
        adtw = _distance("adtw")
        dtw_open = _distance("dtw_open")
        dtw_normalized = _distance("dtw_normalized")
        msm = _distance("msm")
        twe = _distance("twe")
        erp = _distance("erp")
        lcss = _distance("lcss")
        frechet = _distance("frechet")
        eddc = _distance("eddc")
        rle_edit_distance = _distance("rle_edit_distance")
        # These search the column for a pattern.
        dtw_substring = _distance("dtw_substring", column_is_second=True)
        dtw_find_distance = _distance("dtw_find_distance", column_is_second=True)
        dtw_shape_distance = _distance("dtw_shape_distance", column_is_second=True)

    comparator_factory = Comparator


ischema_names["rleseries"] = RLESERIES


def register(engine: Engine) -> None:
    """Makes plain SQL give Series too, on an engine's new connections through psycopg or asyncpg.

    For an AsyncEngine, pass its sync_engine.
    """
    if engine.dialect.driver == "asyncpg":
        from pg_timewarp.asyncpg import register as register_async
    elif engine.dialect.driver == "psycopg":
        from pg_timewarp import psycopg
    else:
        raise ValueError(f"register() needs psycopg or asyncpg, not {engine.dialect.driver}")

    @event.listens_for(engine, "connect")
    def on_connect(connection: Any, _: object) -> None:
        if engine.dialect.driver == "asyncpg":
            connection.run_async(register_async)
        elif engine.dialect.is_async:
            connection.run_async(psycopg.register_async)
        else:
            psycopg.register(connection)
