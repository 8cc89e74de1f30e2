"""Uses the extension in real VS Code, as code-server in a headless Chromium.

Usage: check_vscode.py MACRODBG [SCREENSHOT_FOLDER], with `code-server` and `chromium` on PATH,
after `npm run package` in editors/vscode. The first `node` on PATH must be the one that came with
code-server.
"""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Error, Page, expect, sync_playwright

from harness import ROOT, TABLE, TIMEOUT, Tally, binary_argument, eventually

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
SETTINGS = {
    # Another extension owns the language of the file.
    "files.associations": {"*.asm": "ini"},
    # Built-in extensions go online in spite of --disable-telemetry.
    "telemetry.telemetryLevel": "off",
    "workbench.enableExperiments": False,
    "json.schemaDownload.enable": False,
    "npm.fetchOnlinePackageInfo": False,
    "git.enabled": False,
    "files.autoSave": "off",
    "security.workspace.trust.startupPrompt": "never",
    "workbench.startupEditor": "none",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "chat.disableAIFeatures": True,
    "debug.openDebug": "openOnSessionStart",
}


class Editor:
    def __init__(self, page: Page, folder: Path) -> None:
        self.page, self.folder = page, folder

    def press(self, *keys: str) -> None:
        for key in keys:
            self.page.keyboard.press(key)

    def pick(self, typed: str, row: str) -> None:
        """Uses Quick Open, in which `>` starts a command and `:` a line."""
        self.press("Control+P")
        self.page.locator(".quick-input-box input").fill(typed)
        self.see(".quick-input-list .monaco-list-row.focused", row)
        self.press("Enter")

    def see(self, selector: str, text: str) -> None:
        expect(self.page.locator(selector).filter(has_text=re.compile(text)).first).to_be_visible()

    def see_cursor(self, text: str) -> None:
        self.see('[id="status.editor.selection"]', text)

    def open(self, name: str) -> None:
        self.pick(name, name)
        self.see(".tab.active", name)


def nothing_runs_until_the_workspace_is_trusted(editor: Editor) -> None:
    editor.see(".statusbar", "Restricted Mode")
    editor.open("table.asm")
    editor.press("Control+P")
    editor.page.locator(".quick-input-box input").fill(">Show expansion")
    editor.see(".quick-input-list", ".")
    expect(editor.page.locator(".quick-input-list")).not_to_contain_text("macrodbg")
    editor.press("Escape")
    editor.pick(">Manage Workspace Trust", "Manage Workspace Trust")
    editor.page.get_by_role("button", name=re.compile("^Trust")).first.click()
    expect(editor.page.locator(".statusbar")).not_to_contain_text("Restricted Mode")
    editor.press("Escape")
    editor.open("table.asm")
    expect(editor.page.locator('.editor-actions [aria-label*="Show expansion"]')).to_be_visible()


def f5_runs_to_a_breakpoint(editor: Editor) -> None:
    editor.pick(":5", "line 5")
    editor.press("F9")
    expect(editor.page.locator(".glyph-margin-widgets .codicon-debug-breakpoint")).to_be_visible()
    editor.press("F5")
    editor.see(".debug-call-stack", r"ROW\(second, 2\)")
    editor.see(".debug-variables", "NAME.*second")


def it_steps(editor: Editor) -> None:
    editor.press("F11")
    editor.see(".sidebar", "NAME gives second")


def it_steps_back(editor: Editor) -> None:
    editor.page.locator(".debug-toolbar .codicon-debug-step-back").click()
    editor.see(".sidebar", "ROW is called")


def the_console_takes_commands(editor: Editor) -> None:
    editor.pick(">Debug Console: Focus on Debug Console View", "Debug Console")
    editor.see(".repl", "first: DS 2H")
    editor.page.locator(".repl-input-wrapper").click()
    editor.page.keyboard.type("print @SIZE + 40")
    editor.press("Escape", "Enter")
    editor.see(".repl", r"42 \(2AH\)")


def the_expansion_opens_beside_the_source(editor: Editor) -> None:
    editor.press("Shift+F5")
    expect(editor.page.locator(".debug-toolbar")).to_be_hidden()
    editor.page.locator('.editor-actions [aria-label*="Show expansion"]').click()
    editor.see(".editor-group-container.active .view-lines", r"second:\sDS\s4H")
    expect(editor.page.locator(".editor-group-container")).to_have_count(2)


def origins_are_listed(editor: Editor) -> None:
    editor.pick(":2:3", "line 2")
    editor.pick(">Where did this come from", "Where did this come from")
    editor.see(".quick-input-list", "typed here.*table.asm:5:8.*in ROW, called as")


def an_origin_is_a_jump(editor: Editor) -> None:
    editor.press("Enter")
    editor.see(".editor-group-container.active .tab.active", r"table.asm$")
    editor.see_cursor("Ln 5,")


def saving_shows_problems_and_updates_the_expansion(editor: Editor) -> None:
    editor.pick(":2:11", "line 2")
    editor.press("Shift+End")
    editor.page.keyboard.insert_text("SIZE")
    editor.press("Control+S")
    editor.see(".view-lines", r"second:\sDS\sSIZE")
    editor.press("Control+Shift+M")
    editor.see(".markers-panel", r"SIZE is a parameter.*bare-parameter.*Ln 2, Col 11")


def f5_stops_at_the_start_of_an_m4_file(editor: Editor) -> None:
    editor.open("greet.m4")
    editor.see('[id="status.editor.mode"]', "m4")
    editor.press("F5")
    editor.see(".sidebar", "The run is at its start")
    editor.press("F5")
    editor.see(".sidebar", "allow-system")


def a_missing_binary_is_explained(editor: Editor) -> None:
    editor.press("Shift+F5")
    expect(editor.page.locator(".debug-toolbar")).to_be_hidden()
    assert not (editor.folder / "work/marker").exists(), "a shell command was run"
    (editor.folder / "bin/macrodbg").unlink()
    editor.open("greet.m4")
    editor.press("F5")
    editor.see(".notifications-toasts", "was not found.*macrodbg.path")


STEPS: list[Callable[[Editor], None]] = [
    nothing_runs_until_the_workspace_is_trusted,
    f5_runs_to_a_breakpoint,
    it_steps,
    it_steps_back,
    the_console_takes_commands,
    the_expansion_opens_beside_the_source,
    origins_are_listed,
    an_origin_is_a_jump,
    saving_shows_problems_and_updates_the_expansion,
    f5_stops_at_the_start_of_an_m4_file,
    a_missing_binary_is_explained,
]


def prepare(folder: Path, binary: Path) -> None:
    for name in ["work", "bin", "data/User"]:
        (folder / name).mkdir(parents=True)
    (folder / "work/table.asm").write_text(TABLE)
    (folder / "work/greet.m4").write_text("define(`HI', `hello $1')HI(you)\nsyscmd(`touch marker')")
    (folder / "bin/macrodbg").symlink_to(binary)
    (folder / "data/User/settings.json").write_text(json.dumps(SETTINGS))


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def code_server(folder: Path) -> Iterator[str]:
    """Installs the extension, starts the server, and gives its address."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    environment = {
        **os.environ,
        # VS Code takes PATH from a login shell, so the binary is put where Cargo installs it.
        "CARGO_HOME": str(folder),
        "EXTENSIONS_GALLERY": "{}",
        **{name: str(folder / name) for name in ["XDG_CONFIG_HOME", "XDG_DATA_HOME"]},
    }
    command = ["code-server", "--disable-telemetry", "--disable-update-check"]
    command += [f"--user-data-dir={folder}/data", f"--extensions-dir={folder}/extensions"]
    install = [*command, f"--install-extension={ROOT}/editors/vscode/macrodbg.vsix"]
    subprocess.run(install, env=environment, check=True, stdout=subprocess.DEVNULL)
    command += ["--auth=none", "--disable-proxy", f"--bind-addr=127.0.0.1:{port}"]
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, start_new_session=True
    ) as server:
        try:
            eventually(lambda: is_listening(port))
            yield f"http://127.0.0.1:{port}/?folder={folder}/work"
        finally:
            os.killpg(server.pid, signal.SIGKILL)


def main() -> None:
    binary, tally = binary_argument(), Tally()
    screenshots = Path(sys.argv[2]) if len(sys.argv) > 2 else None
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prepare(folder, binary)
        with code_server(folder) as address, sync_playwright() as playwright:
            chromium = shutil.which("chromium") or sys.exit("chromium is not on PATH")
            browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
            page = browser.new_page(viewport={"width": 1280, "height": 760})
            page.set_default_timeout(TIMEOUT * 1000)
            expect.set_options(timeout=TIMEOUT * 1000)
            page.goto(address)
            for number, step in enumerate(STEPS, 1):
                failure = ""
                try:
                    step(Editor(page, folder))
                except (AssertionError, Error) as error:
                    failure = f"{error!r:.600}"
                tally.check(step.__name__.replace("_", " "), not failure, failure)
                if screenshots:
                    page.screenshot(path=screenshots / f"{number:02}-{step.__name__}.png")
    tally.finish()


if __name__ == "__main__":
    main()
