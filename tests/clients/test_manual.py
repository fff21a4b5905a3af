"""Runs the SQL of each page in order. A text block straight after a query is its output."""

import re

import pytest
from conftest import ROOT

BLOCK = re.compile(r"^```sql\n(.*?)^```\n(?:\n?```text\n(.*?)^```\n)?", re.M | re.S)
PAGES = [
    page
    for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
    if BLOCK.search(page.read_text("utf-8"))
]
MARK = "-- end of block --"


def lines(text):
    kept = [line.rstrip() for line in text.splitlines()]
    return [line for line in kept if line and not re.fullmatch(r"\(\d+ rows?\)", line)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_sql_examples(page, db, psql):
    blocks = BLOCK.findall(page.read_text("utf-8"))
    if any("CREATE EXTENSION pg_timewarp" in sql for sql, _ in blocks):
        db.execute("DROP EXTENSION pg_timewarp")
    outputs = psql(input="".join(f"{sql}\\echo '{MARK}'\n" for sql, _ in blocks)).split(MARK)
    assert len(outputs) == len(blocks) + 1
    for (sql, expected), output in zip(blocks, outputs, strict=False):
        if expected:
            assert lines(output) == lines(expected), sql


def test_python_example(db, monkeypatch):
    page = (ROOT / "docs/clients.md").read_text()
    code = "".join(re.findall(r"^```python\n(.*?)^```", page, re.M | re.S))
    monkeypatch.setenv("PGDATABASE", db.info.dbname)
    exec(code, {})
    assert db.execute("SELECT s FROM copies").fetchall() == [("[0,2000*2,0]",)]
