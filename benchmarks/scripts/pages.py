"""Tables in Markdown pages, between `<!-- measured: NAME -->` and `<!-- end -->`."""

import re
from dataclasses import dataclass
from pathlib import Path

from .layout import Failure


@dataclass(frozen=True)
class Table:
    """A published table. Its first `labels` cells tell a row from the others."""

    name: str
    labels: int
    headings: tuple[str, ...]
    page: str = "docs/reference/benchmarks.md"

    def row(self, *cells: object) -> "Row":
        assert len(cells) == len(self.headings), (self.name, cells)
        return Row(self, tuple(" ".join(str(cell).split()).replace("|", "&#124;") for cell in cells))

    def text(self, rows: list[tuple[str, ...]]) -> str:
        head, *body = ("| " + " | ".join(cells) + " |\n" for cells in [self.headings, *rows])
        return head + "|---" * len(self.headings) + "|\n" + "".join(body)


@dataclass(frozen=True)
class Row:
    table: Table
    cells: tuple[str, ...]


def with_rows(page: str, table: Table, rows: list[tuple[str, ...]]) -> str:
    """`page` with these rows in the place of those with the same labels. Its other rows stay."""
    block = re.search(rf"<!-- measured: {re.escape(table.name)} -->\n(.*?)<!-- end -->", page, re.DOTALL)
    if not block:
        raise Failure(f"{table.page} has no `<!-- measured: {table.name} -->` with an `<!-- end -->` after it")
    lines = [line for line in block[1].splitlines() if line.startswith("|")]
    old = [tuple(cell.strip() for cell in line.strip()[1:-1].split("|")) for line in lines]
    # Cells under other headings would mean something else.
    kept = old[2:] if old[:1] == [table.headings] else []
    merged = {cells[: table.labels]: cells for cells in [*kept, *rows]}
    return f"{page[: block.start(1)]}\n{table.text(list(merged.values()))}\n{page[block.end(1) :]}"


def by_table(rows: list[Row]) -> dict[Table, list[tuple[str, ...]]]:
    tables: dict[Table, list[tuple[str, ...]]] = {}
    for row in rows:
        tables.setdefault(row.table, []).append(row.cells)
    return tables


def publish(root: Path, rows: list[Row]) -> None:
    for table, cells in by_table(rows).items():
        path = root / table.page
        draft = path.with_name(f".{path.name}.new")
        draft.write_text(with_rows(path.read_text(encoding="utf-8"), table, cells), encoding="utf-8")
        draft.replace(path)
