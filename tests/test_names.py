"""A name in `ratefiling` means one thing, there and in `calc`."""

import ast
from collections import Counter

from support import ROOT

# `filing` is one subject, read on one side and calculated on the other.
SHARED = {"filing"}


def sources(package):
    return [path for path in (ROOT / package).rglob("*.py") if not path.stem.startswith("__")]


def classes(package):
    trees = (ast.parse(path.read_text("utf-8")) for path in sources(package))
    return [node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]


def repeated(ours, theirs):
    return {name for name, count in Counter([*ours, *set(theirs)]).items() if count > 1}


def test_no_two_classes_share_a_name():
    assert repeated(classes("ratefiling"), classes("calc")) == set()


def test_no_two_modules_share_a_name():
    ours, theirs = ([path.stem for path in sources(each)] for each in ("ratefiling", "calc"))
    assert repeated(ours, theirs) <= SHARED
