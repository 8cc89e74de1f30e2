"""What the editor checks share: a tally, polling, and the source that they debug."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[2]

# Seconds. It is reached only when a check fails, so it allows for a busy machine.
TIMEOUT = 60

TABLE = """\
@MACRO(ROW(NAME,SIZE))(@'
@NAME: DS @EVAL(@SIZE*2)
)@'
@ROW(first,1)@'
@ROW(second,2)@'
END
"""


class Tally:
    def __init__(self) -> None:
        self.passed = 0
        self.failed = 0

    def check(self, name: str, is_ok: bool, detail: str = "") -> bool:
        print(f"{'ok' if is_ok else 'FAILED'}: {name}", flush=True)
        if is_ok:
            self.passed += 1
        else:
            self.failed += 1
            print(detail, flush=True)
        return is_ok

    def finish(self) -> NoReturn:
        print(f"{self.passed} passed, {self.failed} failed")
        sys.exit(0 if self.passed > 0 and self.failed == 0 else 1)


def eventually(condition: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def binary_argument() -> Path:
    if len(sys.argv) < 2:
        sys.exit(f"usage: {sys.argv[0]} MACRODBG")
    return Path(sys.argv[1]).resolve(strict=True)
