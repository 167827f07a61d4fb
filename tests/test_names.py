"""A name means one thing throughout `calc` and `ratefiling`."""

import ast
from collections import Counter

from support import ROOT

# `filing` is one subject, read on one side and calculated on the other. Each subject of the method
# keeps what it starts from in `inputs`.
SHARED = {"filing", "inputs"}
SOURCES = [
    path for package in ("calc", "ratefiling") for path in (ROOT / package).rglob("[!_]*.py")
]


def repeated(names):
    return {name for name, count in Counter(names).items() if count > 1}


def test_no_two_classes_share_a_name():
    nodes = (node for path in SOURCES for node in ast.parse(path.read_text("utf-8")).body)
    assert repeated(node.name for node in nodes if isinstance(node, ast.ClassDef)) == set()


def test_no_two_modules_share_a_name():
    assert repeated(path.stem for path in SOURCES) == SHARED
