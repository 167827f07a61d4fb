"""In a large file too, identifiers are told apart by their text."""

import pytest
from worked import NO_TREND, Example, table

ROWS = 8000  # more than a small file holds


@pytest.mark.parametrize(
    ("written", "added"), [("7", 0), ("7 ", 0), ("007", 1), ("+7", 1), ("7A", 1), ("7e0", 1)]
)
def test_a_late_identifier_is_the_same_claim_only_if_written_alike(tmp_path, written, added):
    rows = [f"{year},1,1001,minor,{n},1,1" for year in (2022, 2023) for n in range(1, ROWS + 1)]
    later = ["2022,2,1001,minor,1,1,1", f"2022,2,1001,minor,{written},101,1"]
    f = Example(
        NO_TREND,
        exposure=table(
            "year,class,payroll,premium", "2022,1001,9000000,90000", "2023,1001,9000000,90000"
        ),
        claims=table("year,report,class,injury,claim,indemnity,medical", *rows, *later),
    ).work(tmp_path)
    assert f("indemnity.triangle.2022.{1,2}") == [ROWS, ROWS + 100 + added]
