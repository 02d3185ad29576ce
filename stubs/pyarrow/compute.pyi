# For mypy only. pyarrow-stubs refuses a Python scalar as an operand, as in `pc.equal(column, "new")`, which Arrow
# allows. So its `compute` module is replaced by this looser one; the rest of it is used as it is.
from typing import Any, Protocol, overload

from pyarrow import Array, ChunkedArray, Scalar
from pyarrow._compute import Expression as Expression

class _ElementWise(Protocol):
    @overload
    def __call__(self, first: ChunkedArray[Any], /, *rest: object, **options: object) -> ChunkedArray[Any]: ...
    @overload
    def __call__(self, first: Expression, /, *rest: object, **options: object) -> Expression: ...
    @overload
    def __call__(self, *operands: object, **options: object) -> Array[Any]: ...

class _Aggregate(Protocol):
    def __call__(self, values: object, /, **options: object) -> Scalar[Any]: ...

class _Whole(Protocol):
    def __call__(self, values: object, /, *rest: object, **options: object) -> Array[Any]: ...

all: _Aggregate
any: _Aggregate
max: _Aggregate
min: _Aggregate
sum: _Aggregate
rank: _Whole
sort_indices: _Whole
unique: _Whole
value_counts: _Whole

def field(name: str) -> Expression: ...
def scalar(value: object) -> Expression: ...
def __getattr__(name: str) -> _ElementWise: ...
