"""The actuarial method of a workers' compensation rate filing. It touches no file.

The names here are the public interface; the modules beneath may change between releases.
"""

from calc.exhibits.model import Exhibit
from calc.figures.figure import Figure, MethodError
from calc.filing import Inputs
from calc.results import Results, calculate

__all__ = ["Exhibit", "Figure", "Inputs", "MethodError", "Results", "calculate"]
