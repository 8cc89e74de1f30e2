#!/usr/bin/env python3
"""Compares `macrodbg m4` with GNU m4 on random programs: output, messages and exit status.

Starting a process costs more than running a program, so each run takes a batch of programs as
separate files. A batch that differs is reduced to the statements that matter, and printed.
Some batches are also split in two, with a frozen file that one m4 writes and the other reads.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import generator

GNU = ["m4"]
END_MARK = "<end of program>"
# A program on which GNU takes longer than this is taken to be endless.
GNU_SECONDS = 0.5
OUR_SECONDS = 30.0

Program = list[str]


@dataclass(frozen=True)
class Result:
    stdout: bytes
    stderr: bytes
    status: int | None


@dataclass
class Batch:
    """Runs programs with fixed options, in a folder of its own."""

    ours: list[str]
    options: list[str]
    folder: Path

    @property
    def prefix(self) -> str:
        return "m4_" if "-P" in self.options else ""

    def write(self, programs: Sequence[Program]) -> list[str]:
        """Returns the file arguments."""
        reset = generator.reset(self.prefix) + f"{self.prefix}errprint(`{END_MARK}')"
        (self.folder / "reset.m4").write_text(reset)
        files = []
        for number, program in enumerate(programs):
            (self.folder / f"{number}.m4").write_bytes("".join(program).encode())
            files += [f"{number}.m4", "reset.m4"]
        return files

    def run(self, m4: list[str], arguments: Sequence[str]) -> Result:
        try:
            done = subprocess.run(
                [*m4, *self.options, *arguments],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=GNU_SECONDS if m4 is GNU else OUR_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return Result(b"", b"", None)
        return Result(done.stdout, done.stderr, done.returncode)

    def plain(self, programs: Sequence[Program]) -> tuple[Result, Result]:
        """GNU's result and ours."""
        files = self.write(programs)
        expected = self.run(GNU, files)
        return expected, expected if expected.status is None else self.run(self.ours, files)

    def frozen(self, programs: Sequence[Program]) -> tuple[Result, Result]:
        """The results of the other programs, after the first was frozen by one m4 or the other."""
        first, _, *rest = self.write(programs) or ["reset.m4", "reset.m4"]
        frozen = self.run(GNU, ["-Fgnu.m4f", first])
        if frozen.status != 0:
            return frozen, frozen
        expected = self.run(GNU, ["-Rgnu.m4f", *rest])
        if expected.status is None:
            return expected, expected
        actual = self.run(self.ours, ["-Rgnu.m4f", *rest])
        if actual == expected:
            self.run(self.ours, ["-Fours.m4f", first])
            actual = self.run(GNU, ["-Rours.m4f", *rest])
        return expected, actual


Comparison = Callable[[Sequence[Program]], tuple[Result, Result]]


def reduce(programs: list[Program], compare: Comparison) -> list[Program]:
    """Drops programs, and then statements, for as long as the results still differ."""

    def differs(candidate: Sequence[Program]) -> bool:
        expected, actual = compare(candidate)
        return actual.status is not None and expected != actual

    for index in reversed(range(len(programs))):
        if differs(fewer := programs[:index] + programs[index + 1 :]):
            programs = fewer
    for number, program in enumerate(programs):
        for index in reversed(range(len(program))):
            shorter = programs[number][:index] + programs[number][index + 1 :]
            if differs([*programs[:number], shorter, *programs[number + 1 :]]):
                programs[number] = shorter
    return programs


def report(title: str, programs: list[Program], compare: Comparison) -> None:
    print(f"FAILED {title}")
    if compare(programs)[1].status is not None:
        programs = reduce(programs, compare)
    for number, program in enumerate(programs):
        print(f"--- {number}.m4\n{''.join(program)}")
    expected, actual = compare(programs)
    for field in ("stdout", "stderr", "status"):
        if getattr(expected, field) != getattr(actual, field):
            print(f"GNU's {field}: {getattr(expected, field)!r:.2000}")
            print(f"our   {field}: {getattr(actual, field)!r:.2000}")
    print(flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the path of macrodbg")
    parser.add_argument("--count", type=int, default=2000, help="programs to compare")
    parser.add_argument("--seed", type=int, default=1, help="the seed of the first program")
    parser.add_argument("--batch", type=int, default=10, help="programs in each run")
    parser.add_argument("--max-failures", type=int, default=5, help="stop after this many")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    os.environ["LC_ALL"] = "C"
    ours = [str(arguments.binary.resolve()), "m4"]
    seed, passed, failed, endless = arguments.seed, 0, 0, 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / generator.INCLUDED).write_text(generator.INCLUDED_TEXT)
        while passed + failed < arguments.count and failed < arguments.max_failures:
            batch = Batch(ours, generator.options(seed), folder)
            size = min(arguments.batch, arguments.count - passed - failed)
            programs = [generator.Generator(seed + n, batch.prefix).program() for n in range(size)]
            title = f"--seed {seed}, with {' '.join(batch.options)}"
            expected, actual = batch.plain(programs)
            # A fatal error ends the run, and the programs after it were not tested.
            reached = min(size, expected.stderr.count(END_MARK.encode()) + 1)
            if expected.status is None:
                endless += 1
                reached = size
            elif expected != actual:
                failed += 1
                report(title, programs, batch.plain)
            elif seed % 10 == 0 and len(set(batch.frozen(programs))) > 1:
                failed += 1
                report(f"{title}, after freezing 0.m4", programs, batch.frozen)
            else:
                passed += reached
            seed += reached
    print(f"{endless} endless runs were skipped")
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
