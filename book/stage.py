"""Quarto runs this before and after rendering the checkout, with whichever Python it finds."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

if __name__ == "__main__":
    ready = all(find_spec(name) for name in ("invoke", "weasyprint", "great_tables", "jinja2"))
    command = [sys.executable, *(["-m", "invoke"] if ready else ["run"]), "stage", *sys.argv[1:]]
    sys.exit(subprocess.call(command, cwd=Path(__file__).resolve().parent.parent))
