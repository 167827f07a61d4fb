"""The parts of a build that need no calculation do not wait for its libraries."""

import sys

import pytest
from support import run


@pytest.mark.parametrize(
    "modules",
    [
        pytest.param(
            "ratefiling.build.publish, ratefiling.build.recalled", id="a changed sentence"
        ),
        pytest.param("ratefiling.build.forms", id="a worker that makes class pages"),
    ],
)
def test_the_method_and_its_libraries_are_not_loaded(modules):
    loaded = run(sys.executable, "-c", f"import sys, {modules}; print(*sys.modules)").split()
    assert "ratefiling.cache" in loaded
    assert not {"calc.filing", "numpy", "pandas", "pydantic"} & set(loaded)
