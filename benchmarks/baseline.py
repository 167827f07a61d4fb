"""The plain recipe: each table a default great-tables table, all in one WeasyPrint call.

Usage: python -m benchmarks.baseline FILING PDF
"""

from __future__ import annotations

import sys
from pathlib import Path

import pandas as pd
from great_tables import GT

from ratefiling.pdf import printer
from ratefiling.progress import Progress
from ratefiling.read.filing import load
from ratefiling.typeset.shown import show


def main(filing: Path, pdf: Path) -> None:
    progress, parts = Progress("baseline"), []
    with progress.stage("calculation"):
        exhibits = load(filing).exhibits
    with progress.stage("tables"):
        for exhibit in exhibits:
            parts.append(f'<h2 style="break-before: page">{exhibit.name}</h2>')
            for table in exhibit.printed:
                cells = dict(
                    zip((c.key for c in table.columns), show(table, {}).texts, strict=True)
                )
                frame = pd.DataFrame({table.stub: [row.label for row in table.rows], **cells})
                parts.append(GT(frame).as_raw_html())
    with progress.stage("PDF"):
        printer.library().HTML(string="".join(parts)).write_pdf(pdf)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
