"""Checks that each folder of src includes only from itself and from those listed before it.

The order is that of the table in docs/architecture.md. tests/unit must mirror the core. No two
types may share a name, since the linker would silently mix up their templates.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = "docs/architecture.md"


def listed_folders() -> list[str]:
    return re.findall(r"^\| `src/([\w/]+)` \|", (ROOT / PAGE).read_text("utf-8"), re.M)


def include_faults(order: list[str]) -> Iterator[str]:
    for file in sorted((ROOT / "src").rglob("*.[ch]pp")):
        name = file.relative_to(ROOT)
        folder = str(file.parent.relative_to(ROOT / "src"))
        if folder not in order:
            yield f"{name}: its folder is not in the table of {PAGE}"
            continue
        allowed = order[: order.index(folder) + 1]
        text = file.read_text("utf-8")
        for used in re.findall(r'^#include "((?:core|pg)(?:/\w+)*)/[^/"]+"', text, re.M):
            if used not in allowed:
                yield f"{name}: includes from src/{used}, which {PAGE} does not list before it"


def layout_faults(order: list[str]) -> Iterator[str]:
    for folder in order:
        if not (ROOT / "src" / folder).is_dir():
            yield f"{PAGE}: src/{folder} does not exist"
    tests = ROOT / "tests/unit"
    for place in sorted({file.parent.relative_to(tests) for file in tests.rglob("*.[ch]pp")}):
        if str(place) != "support" and f"core/{place}" not in order:
            yield f"tests/unit/{place}: src/core has no such folder"


def name_faults() -> Iterator[str]:
    homes: dict[str, Path] = {}
    for file in sorted((ROOT / "src").rglob("*.[ch]pp")):
        text = file.read_text("utf-8")
        shared = re.sub(r"^namespace \{$.*?^\}  // namespace$", "", text, flags=re.S | re.M)
        for name in re.findall(r"^(?:struct|class|enum class) (\w+)(?: final)? [:{]", shared, re.M):
            if homes.setdefault(name, file) != file:
                yield f"{file.relative_to(ROOT)}: {name} is also in {homes[name].relative_to(ROOT)}"


if __name__ == "__main__":
    folders = listed_folders()
    sys.exit("\n".join([*include_faults(folders), *layout_faults(folders), *name_faults()]) or None)
