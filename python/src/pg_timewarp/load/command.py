"""The arguments of timewarp-load, and its messages."""

import argparse
import codecs
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import fields
from pathlib import Path

from pg_timewarp.load import readings, sequences, series_rows
from pg_timewarp.load.model import LoadError, Options
from pg_timewarp.load.source import Source
from pg_timewarp.load.times import EPOCHS, ORDERS

READERS = {"readings": readings.read, "sequences": sequences.read, "series": series_rows.read}


def encoding(name: str) -> str:
    try:
        return codecs.lookup(name).name
    except LookupError as error:
        raise ValueError(name) from error


def delimiter(text: str) -> str:
    text = {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)
    if len(text) != 1 or text in '"\r\n':
        raise ValueError(text)
    return text


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="timewarp-load",
        description="Loads a file into a new table, all or nothing. It connects by libpq's usual"
        " settings, such as PGHOST and PGDATABASE.",
    )
    add = parser.add_argument
    add(
        "kind",
        choices=READERS,
        help="times with keys and values; FASTA or FASTQ; or a name and a series a line",
    )
    add("file", help="it may be compressed; - is standard input")
    add("--table", required=True, metavar="NAME", help="as SQL writes it, perhaps with a schema")
    add("--append", action="store_true", help="add to the table if it exists")
    add("-d", "--dbname", default="", help="a database name, connection string or URL")
    add("-q", "--quiet", action="store_true", help="show no progress and no summary")
    add = parser.add_argument_group("where the file does not say").add_argument
    add("--encoding", type=encoding, help="such as cp1250")
    add("--delimiter", type=delimiter, help="one character, tab or space")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--header", action=argparse.BooleanOptionalAction, help="whether there is a row of names")
    add = parser.add_argument_group("readings").add_argument
    add("--date-order", type=str.lower, choices=ORDERS, help="of day, month and year")
    add("--epoch", choices=EPOCHS, help="the unit of times that are numbers")
    add("--time-zone", metavar="ZONE", help="of times that name none; by default the connection's")
    add("--time-column", metavar="NAME")
    add("--text", action="append", default=[], metavar="NAME", help="keep this column as text")
    add = parser.add_argument_group("series").add_argument
    add("--labels", action="store_true", help="read numbers as labels")
    add("--skip-missing", action="store_true", help="close the gaps that missing elements leave")
    return parser


@contextmanager
def seekable(name: str) -> Iterator[Path]:
    """A file is read more than once, so a pipe is first copied to disk."""
    if name != "-" and Path(name).is_file():
        yield Path(name)
        return
    with (
        nullcontext(sys.stdin.buffer) if name == "-" else open(name, "rb") as stream,
        tempfile.TemporaryDirectory() as folder,
    ):
        with (path := Path(folder, "input")).open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        yield path


def load(arguments: argparse.Namespace) -> str:
    try:
        import psycopg

        from pg_timewarp.load.database import Target
    except ImportError as error:
        raise LoadError(f"{error}; run: pip install 'psycopg[binary]'") from error

    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    is_name = "=" not in arguments.dbname and "://" not in arguments.dbname
    try:
        settings = arguments.dbname
        if is_name:
            settings = psycopg.conninfo.make_conninfo(dbname=arguments.dbname or None)
        with (
            seekable(arguments.file) as path,
            psycopg.connect(settings, client_encoding="UTF8") as db,
        ):
            if arguments.time_zone:
                db.execute("SELECT set_config('timezone', %s, true)", [arguments.time_zone])
            target = Target(db, arguments.table, arguments.append)
            options.text += target.text_columns()
            source = Source(path, options.encoding, shows_progress=not arguments.quiet)
            table = READERS[arguments.kind](source, options)
            count = target.load(table)
    except (psycopg.Error, OSError) as error:
        raise LoadError(str(error).strip()) from error
    columns = ", ".join(f"{name} {sql_type}" for name, sql_type in table.columns.items())
    return (
        f"Loaded {count:,} {'row' if count == 1 else 'rows'} into {target.shown_name} ({columns})."
    )


def main(argv: Sequence[str] | None = None) -> None:
    arguments = make_parser().parse_args(argv)
    try:
        summary = load(arguments)
    except LoadError as error:
        sys.exit(f"timewarp-load: nothing was loaded from {arguments.file}: {error}")
    except KeyboardInterrupt:
        print("Stopped. Nothing was loaded.", file=sys.stderr)
        sys.exit(130)
    if not arguments.quiet:
        print(summary)
