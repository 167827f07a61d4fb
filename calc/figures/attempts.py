"""Go on past a fault of method, so that all which do not depend on each other show in one run."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from calc.figures.figure import MethodError

P = ParamSpec("P")
K = TypeVar("K")
T = TypeVar("T")


class Attempts:
    def __init__(self) -> None:
        self.errors: list[MethodError] = []

    def fault(self, setting: str, message: str) -> None:
        self.errors.append(MethodError(setting, message))

    def of(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        try:
            return work(*args, **kwargs)
        except MethodError as error:
            self.errors += error.each
            return None

    def needed(self, result: T | None) -> T:
        """A result without which there is no going on."""
        if result is None:
            self.settle()
        assert result is not None
        return result

    def each(self, work: Callable[[K], T], keys: Iterable[K]) -> dict[K, T]:
        """The results for the keys that have one."""
        results = {key: self.of(work, key) for key in keys}
        return {key: result for key, result in results.items() if result is not None}

    def settle(self) -> None:
        """Raise all the faults so far as one, if there are any."""
        if errors := list({(each.setting, str(each)): each for each in self.errors}.values()):
            whole = MethodError(errors[0].setting, "\n".join(map(str, errors)))
            whole.each = errors
            raise whole
