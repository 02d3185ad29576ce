# For mypy only: pyarrow-stubs, less a few signatures that refuse what Arrow accepts.
from collections.abc import Mapping, Sequence

from pyarrow import types as types
from pyarrow.lib import Buffer as Buffer
from pyarrow.lib import Schema as Schema
from pyarrow.lib import Table as Table

def py_buffer(obj: object) -> Buffer: ...
def table(
    data: Mapping[str, object] | Sequence[object], names: Sequence[str] | None = None, schema: Schema | None = None
) -> Table: ...

from pyarrow.lib import *  # type: ignore[assignment]  # noqa: E402, F403  # last, since the first definition wins
