"""Fixtures for tests that use the extension as a client does. scripts/test starts the server."""

import os
import subprocess
import uuid
from pathlib import Path

import psycopg
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def create_database():
    """create_database(options) gives the name of a new, empty database."""
    names = []
    with psycopg.connect(autocommit=True) as admin:

        def create(options=""):
            names.append(f"test_{uuid.uuid4().hex}")
            admin.execute(f"CREATE DATABASE {names[-1]} TEMPLATE template0 {options}")
            return names[-1]

        yield create
        for name in names:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def db(create_database):
    """An autocommit connection to a new database that has the extension."""
    with psycopg.connect(dbname=create_database(), autocommit=True) as connection:
        connection.execute("CREATE EXTENSION pg_timewarp")
        yield connection


@pytest.fixture
def psql(db):
    """psql(*arguments, input=None) runs psql on db's database and gives its output."""

    def run(*arguments, input=None):
        command = ["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", db.info.dbname, *arguments]
        environment = {**os.environ, "PGCLIENTENCODING": "UTF8"}
        done = subprocess.run(
            command, input=input, capture_output=True, encoding="utf-8", cwd=ROOT, env=environment
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def data():
    """data(name) is a path in the public data; the test is skipped if it is not there."""

    def find(name):
        path = Path(os.environ["TIMEWARP_DATA"]) / name
        if not path.exists():
            pytest.skip(f"{name} is not in TIMEWARP_DATA")
        return path

    return find
