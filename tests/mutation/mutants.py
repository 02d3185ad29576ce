"""The one-token changes that can be made to a module, and how to put one into this process."""

import ast
import gc
import io
import sys
import tokenize
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

_PAIRS = (
    "+ -  * //  < <=  > >=  == !=  & |  += -=  |= &=  << >>  and or  True False  min max  minimum maximum  any all  "
    "argmax argmin  max_by min_by  first last  before after  zeros ones  'left' 'right'  kW kVA"
)
_SWAPS = {
    one.replace("'", '"'): other.replace("'", '"')
    for pair in _PAIRS.replace("kW kVA", "'kW' 'kVA'").split("  ")
    for one, other in (pair.split(), pair.split()[::-1])
} | {"~": "", "not": "", "%": "//"}


class Mutant(NamedTuple):
    path: Path
    line: int
    column: int
    old: str
    new: str
    in_function: bool

    def __str__(self):
        return f"{self.path.parent.name}/{self.path.name}:{self.line}:{self.column + 1} `{self.old}` to `{self.new}`"

    def code(self):
        lines = self.path.read_text().split("\n")
        text = lines[self.line - 1]
        lines[self.line - 1] = text[: self.column] + self.new + text[self.column + len(self.old) :]
        return compile("\n".join(lines), str(self.path), "exec", dont_inherit=True)

    def apply(self):
        """Change this process for good. Import netbill's modules only afterwards."""
        code = self.code()
        if self.in_function:
            changed = {(one.co_qualname, one.co_firstlineno): one for one in _within(code)}
            for function in gc.get_objects():  # `isinstance` would wake lazy proxies, such as Airflow's
                if type(function) is FunctionType and (old := function.__code__).co_filename == code.co_filename:
                    function.__code__ = changed.get((old.co_qualname, old.co_firstlineno), old)
            return
        # A constant or a default is read when its module is imported, and by the specs too.
        for name in [name for name in sys.modules if name.startswith("netbill.") and not name.endswith(".judge")]:
            del sys.modules[name]
        real = SourceFileLoader.get_code
        SourceFileLoader.get_code = lambda loader, name: code if loader.path == code.co_filename else real(loader, name)


def _within(code):
    for inner in (one for one in code.co_consts if isinstance(one, CodeType)):
        yield inner
        yield from _within(inner)


def mutants_of(path, lines_run):
    """Yield every change that compiles: on these lines of the module's functions, and outside its functions."""
    source = path.read_text()
    nodes = list(ast.walk(ast.parse(source)))
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    bodies = {line for node in functions for line in range(node.body[0].lineno, node.end_lineno + 1)}
    hints = [hint for node in nodes for name in ("annotation", "returns") if (hint := getattr(node, name, None))]
    hints += [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        new = str(int(token.string) + 1) if token.string.isdigit() else _SWAPS.get(token.string)
        line, column = token.start
        inert = any((h.lineno, h.col_offset) <= token.start < (h.end_lineno, h.end_col_offset) for h in hints)
        if new is None or inert or (line in bodies and line not in lines_run):
            continue
        mutant = Mutant(path, line, column, token.string, new, line in bodies)
        try:
            mutant.code()
        except SyntaxError:
            continue
        yield mutant
