"""Debugs a file in Helix under tmux, with the set-up that docs/editors.md gives.

Usage: check_helix.py MACRODBG, with `hx` and `tmux` on PATH.
"""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from harness import ROOT, TABLE, Tally, binary_argument, eventually


class Helix:
    def __init__(self, binary: Path, folder: Path, tally: Tally) -> None:
        page = (ROOT / "docs/editors.md").read_text()
        (folder / "helix").mkdir()
        (folder / "helix/languages.toml").write_text(page.split("```toml\n")[1].split("```")[0])
        (folder / "bin").mkdir()
        (folder / "bin/macrodbg").symlink_to(binary)
        (folder / "table.mp").write_text(TABLE)
        self.folder, self.tally = folder, tally
        self.tmux("new-session", "-d", "-x", "120", "-y", "30", "-c", str(folder), "hx", "table.mp")

    def tmux(self, *arguments: str) -> str:
        environment = {
            **os.environ,
            "PATH": f"{self.folder / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "XDG_CONFIG_HOME": str(self.folder),
            "XDG_CACHE_HOME": str(self.folder / "cache"),
            "LANG": "C.UTF-8",
        }
        command = ["tmux", "-S", str(self.folder / "socket"), "-f", os.devnull, *arguments]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        return done.stdout + done.stderr

    def screen(self) -> str:
        return self.tmux("capture-pane", "-p")

    def command(self, line: str) -> None:
        self.tmux("send-keys", "-l", f":{line}")
        self.tmux("send-keys", "Enter")

    def menu(self, key: str) -> None:
        """Presses a key of the debug menu, which stays open."""
        self.tmux("send-keys", "Space", "G")
        eventually(lambda: "Toggle breakpoint" in self.screen())
        self.tmux("send-keys", key)

    def close_menu(self) -> None:
        self.tmux("send-keys", "Escape")
        eventually(lambda: "Toggle breakpoint" not in self.screen())

    def expect(self, name: str, *patterns: str) -> None:
        is_shown = eventually(lambda: all(re.search(own, self.screen()) for own in patterns))
        if not self.tally.check(name, is_shown, self.screen()):
            self.tally.finish()


def at(line: int) -> str:
    """The cursor's place in the status line."""
    return rf"sel +{line}:\d+"


def session(helix: Helix) -> None:
    helix.expect("the file opens", "table.mp", at(1))
    helix.command("goto 5")
    helix.expect("the cursor moves", at(5))
    helix.menu("b")
    helix.close_menu()
    helix.command("debug-start file table.mp")
    helix.expect("the session stops at its entry", "stopped because of entry", at(1))

    for key, name, patterns in [
        ("c", "it continues to the breakpoint", ["because of breakpoint", "NAME = second"]),
        ("i", "it steps into the macro", ["because of step", at(2)]),
    ]:
        helix.menu(key)
        helix.expect(name, *patterns)
        helix.close_menu()

    helix.command('debug-eval "print @SIZE + 40"')
    helix.expect("it evaluates", r"42 \(2AH\)")
    helix.command('debug-eval "why 1:1"')
    helix.expect("a debugger command moves back", "because of goto", "first")
    helix.command("debug-eval reverse-continue")
    helix.expect("it runs backwards to the start", "because of entry", at(1))

    for key, name, patterns in [
        ("c", "it continues again", ["because of breakpoint"]),
        ("r", "it restarts", [at(1)]),
        ("c", "the breakpoint is kept", ["because of breakpoint"]),
        ("c", "the end is a stop", ["The run is over"]),
        ("c", "the session ends", ["(?i)terminated|exited|ended"]),
    ]:
        helix.menu(key)
        helix.expect(name, *patterns)
        helix.close_menu()


def main() -> None:
    binary, tally = binary_argument(), Tally()
    with tempfile.TemporaryDirectory() as folder:
        helix = Helix(binary, Path(folder), tally)
        try:
            session(helix)
        finally:
            helix.tmux("kill-session")
    tally.finish()


if __name__ == "__main__":
    main()
