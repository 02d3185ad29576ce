"""The process in which Great Expectations runs. It answers on standard output until standard input closes."""

import gc
import importlib
import os
import pickle
import sys
from types import ModuleType
from typing import Any

from netbill.model.errors import NetbillError

_OTHER_BACKENDS = ("pyspark", "sqlalchemy", "boto3", "botocore")  # it loads whichever it finds installed
_SELDOM_USED = ("altair", "scipy.stats")


class _Deferred(ModuleType):
    """Stands in for a module until something in it is used."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a library prints can get among the answers
    modules: dict[str, Any] = dict.fromkeys(_OTHER_BACKENDS) | {name: _Deferred(name) for name in _SELDOM_USED}
    sys.modules.update(modules)
    gc.disable()
    from netbill.quality.suites import Suites

    suites = Suites()
    gc.freeze()
    gc.enable()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        try:
            answer: object = suites.judge(pickle.load(sys.stdin.buffer))
        except NetbillError as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    main()
