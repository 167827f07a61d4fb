"""Slow steps that depend on their arguments alone are done once in a run of the tests.

A task that has a process of its own does them afresh, and some tests compare the two.
"""

import hashlib
import json
import os
import pickle
from concurrent.futures import Future
from contextlib import chdir
from functools import cache, wraps

from ruamel.yaml import YAML
from support import ROOT

from ratefiling import files
from ratefiling.build.workers import Workers
from ratefiling.pdf import embedding
from ratefiling.pool import Pool
from ratefiling.read.settings import filing_yml
from ratefiling.typeset import formulas, pandoc, table_html


class Results:
    """What each call has returned, in a folder that all the processes of pytest share."""

    def __init__(self, folder):
        self.folder = folder

    def path(self, function, arguments):
        """Raises `TypeError` unless the arguments are plain data, or paths of fixed files."""
        call = json.dumps([function.__module__, function.__name__, arguments], default=os.fspath)
        return self.folder / hashlib.sha256(call.encode()).hexdigest()

    def once(self, function):
        @wraps(function)
        def remembered(*arguments):
            if (path := self.path(function, arguments)).exists():
                return pickle.loads(path.read_bytes())
            result = function(*arguments)
            files.replace_file(path, pickle.dumps(result))
            return result

        return remembered

    def once_each(self, function):
        """For a function whose last argument is a list, and which gives a result for each item."""

        @wraps(function)
        def remembered(*arguments):
            *shared, items = arguments
            paths = {each: self.path(function, [*shared, each]) for each in items}
            if new := [each for each, path in paths.items() if not path.exists()]:
                for each, result in zip(new, function(*shared, new), strict=True):
                    files.replace_file(paths[each], pickle.dumps(result))
            return [pickle.loads(paths[each].read_bytes()) for each in items]

        return remembered


class SharedJobs:
    """Stands in for a pool's executor, and does no job that has been done or is under way."""

    def __init__(self, executor, results):
        self.executor, self.results, self.futures = executor, results, {}

    def _submit(self, work, *arguments):
        with chdir(ROOT):  # a worker that starts now must not stand in a folder that a test removes
            return self.executor.submit(work, *arguments)

    def submit(self, work, *arguments):
        try:
            path = self.results.path(work, arguments)
        except TypeError:  # it is given a cache, and so may write
            return self._submit(work, *arguments)

        def keep(future):
            if not future.cancelled() and not future.exception():
                files.replace_file(path, pickle.dumps(future.result()))

        if path not in self.futures:
            if path.exists():
                self.futures[path] = Future()
                self.futures[path].set_result(pickle.loads(path.read_bytes()))
            else:
                self.futures[path] = self._submit(work, *arguments)
                self.futures[path].add_done_callback(keep)
        return self.futures[path]


class ParsedOnce:
    """Stands in for the parser of filing.yml, whose nodes the reader never changes."""

    def __init__(self, **options):
        self.options = tuple(options.items())

    def compose(self, text):
        return _nodes(self.options, text)


@cache
def _nodes(options, text):
    return YAML(**dict(options)).compose(text)


def share_slow_steps(patch, workers, folder):
    """`workers` then serve every build, so that each library is loaded once."""
    start, shared, results = Pool.start, {}, Results(folder)

    def start_shared(pool, spare=0):
        with chdir(ROOT):
            return shared.setdefault(pool, SharedJobs(start(pool, spare), results))

    patch.setattr(Pool, "start", start_shared)
    patch.setattr(Workers, "__init__", lambda self: vars(self).update(vars(workers)))
    patch.setattr(Workers, "__exit__", lambda *_: None)
    patch.setattr(pandoc, "filtered", results.once_each(pandoc.filtered))
    patch.setattr(table_html, "_template", results.once(table_html._template))
    patch.setattr(formulas, "_svg", results.once(formulas._svg))
    patch.setattr(embedding, "subset", results.once(embedding.subset))
    patch.setattr(filing_yml, "YAML", ParsedOnce)
