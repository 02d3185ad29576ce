"""The process in which Great Expectations runs. It answers on standard output until standard input closes."""

import gc
import os
import pickle
import sys

from netbill.model.errors import NetbillError


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a library prints can get among the answers
    gc.disable()  # the import makes a great many objects, and little garbage
    from netbill.quality.judging.suites import Suites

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
