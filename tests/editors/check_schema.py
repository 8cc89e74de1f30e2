"""Sends every request about every sample, and validates each message that comes back.

Usage: check_schema.py MACRODBG

The schema is the protocol's own, read from the installed debugpy. It lets unknown fields pass, so
they are searched for separately.
"""

import json
import os
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from jsonschema import Draft4Validator

from harness import ROOT, TIMEOUT, Tally, binary_argument

Json = dict[str, Any]

SCHEMA_FILE = "debugpy/_vendored/pydevd/_pydevd_bundle/_debug_adapter/debugProtocol.json"
SCHEMA: Json = json.loads(Path(str(distribution("debugpy").locate_file(SCHEMA_FILE))).read_bytes())
THREAD = {"threadId": 1}

# The sessions must produce each of these, or they prove little.
EVENTS = "Breakpoint Continued Exited Initialized Output Stopped Terminated"
RESPONSES = """
    Completions ConfigurationDone Continue DataBreakpointInfo Disconnect Error Evaluate
    ExceptionInfo Initialize Launch Next Pause Restart RestartFrame ReverseContinue Scopes
    SetBreakpoints SetDataBreakpoints SetExceptionBreakpoints SetFunctionBreakpoints Source
    StackTrace StepBack StepIn StepOut Terminate Threads Variables
"""
EXPECTED = {f"{name}Event" for name in EVENTS.split()}
EXPECTED |= {f"{name}Response" for name in RESPONSES.split()}


class Client:
    def __init__(self, binary: Path, folder: Path) -> None:
        environment = {**os.environ, "XDG_CONFIG_HOME": str(folder), "MACRODBG_CONFIG": ""}
        self.server = subprocess.Popen(
            [binary, "dap"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        )
        self.received: list[Json] = []
        self.seq = 0

    def write(self, content: bytes) -> None:
        assert self.server.stdin
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(content), content))
        self.server.stdin.flush()

    def read(self) -> Json:
        assert self.server.stdout
        header = self.server.stdout.readline() + self.server.stdout.readline()
        length = int(header.removeprefix(b"Content-Length: "))
        self.received.append(json.loads(self.server.stdout.read(length)))
        return self.received[-1]

    def request(self, command: str, **arguments: object) -> Json:
        """Gives the body of the response."""
        self.seq += 1
        request = {"seq": self.seq, "type": "request", "command": command, "arguments": arguments}
        self.write(json.dumps(request).encode())
        while (message := self.read()).get("request_seq") != self.seq:
            pass
        return dict(message.get("body", {}))

    def move(self, command: str, **arguments: object) -> Json:
        """Gives the event that ends the move."""
        self.request(command, **THREAD, **arguments)
        while (message := self.read()).get("event") not in ("stopped", "terminated"):
            pass
        return message

    def inspect(self) -> None:
        for frame in self.request("stackTrace", **THREAD)["stackFrames"][:3]:
            if reference := frame["source"].get("sourceReference"):
                self.request("source", sourceReference=reference)
        for scope in self.request("scopes", frameId=1)["scopes"]:
            reference = scope["variablesReference"]
            for row in self.request("variables", variablesReference=reference)["variables"][:2]:
                self.request("variables", variablesReference=row["variablesReference"])
                self.request("dataBreakpointInfo", variablesReference=reference, name=row["name"])
        self.request("exceptionInfo", **THREAD)


def tour(client: Client, program: Path) -> None:
    """Uses every request of the protocol that the server knows."""
    client.request("initialize", adapterID="macrodbg")
    client.request("launch", program=str(program), stopOnEntry=True)
    lines = [{"line": 7, "logMessage": "{1}"}, {"line": 8}, {"line": 9, "condition": "1 +* ("}]
    client.request("setBreakpoints", source={"path": str(program)}, breakpoints=lines)
    client.request("setFunctionBreakpoints", breakpoints=[{"name": "INNER"}])
    client.request("setDataBreakpoints", breakpoints=[{"dataId": "LEFT"}])
    client.request("setExceptionBreakpoints", filters=["error"])
    client.move("configurationDone")
    client.request("threads")
    client.request("pause", **THREAD)
    client.request("completions", text="info ", column=6)
    client.request("evaluate", expression="1", context="hover")
    client.request("evaluate", expression="{unknown}")
    client.request("evaluate", expression="set budget 20000")
    client.request("macrodbg/origin", line=1)
    client.request("macrodbg/expansion")
    for forward, backward in [("stepIn", "stepBack"), ("next", "reverseContinue")]:
        client.move(forward)
        client.inspect()
        client.move(backward)
    client.move("stepOut")
    client.move("restartFrame", frameId=1)
    client.move("evaluate", expression="restart")
    client.move("restart")
    for _ in range(8):
        stop = client.move("continue")
        if stop["event"] == "terminated":
            break
        client.inspect()
        if stop["body"]["description"].endswith(" loop"):
            break
    client.request("terminate")


def rare_messages(client: Client, program: Path) -> None:
    """Causes built text, a changed breakpoint and a malformed message."""
    program.write_text("MCSKIP MT,<>\nMCDEF INNER AS x\nMCDEF OUTER AS <INN><ER>\nOUTER\n")
    client.request("launch", program=str(program))
    client.request("setBreakpoints", source={"path": str(program)}, breakpoints=[{"line": 5}])
    client.request("setFunctionBreakpoints", breakpoints=[{"name": "INNER"}])
    client.move("configurationDone")
    client.inspect()
    program.write_text("\n\n\n\nshort\n")
    client.move("restart")
    client.write(b"{not json")
    client.request("unknown")


def definition_of(message: Json) -> str:
    if message["type"] == "response" and not message["success"]:
        return "ErrorResponse"
    name: str = message.get("event") or message["command"]
    is_custom = name.startswith("macrodbg/")
    return ("" if is_custom else name[0].upper() + name[1:]) + str(message["type"]).title()


def parts_of(schema: Json) -> Iterator[Json]:
    """A schema, and all that it refers to or is composed of."""
    yield schema
    if "$ref" in schema:
        yield from parts_of(SCHEMA["definitions"][schema["$ref"].rpartition("/")[2]])
    for part in schema.get("allOf", []):
        yield from parts_of(part)


def unknown_fields(value: object, schemas: list[Json]) -> Iterator[str]:
    parts = [part for schema in schemas for part in parts_of(schema)]
    if isinstance(value, list):
        for item in value:
            yield from unknown_fields(item, [part["items"] for part in parts if "items" in part])
    elif isinstance(value, dict) and (
        known := [p["properties"] for p in parts if "properties" in p]
    ):
        for name, field in value.items():
            if declared := [fields[name] for fields in known if name in fields]:
                yield from unknown_fields(field, declared)
            else:
                yield f"unknown field {name}"


def violations(message: Json) -> list[str]:
    reference = {"$ref": f"#/definitions/{definition_of(message)}"}
    errors = Draft4Validator({**SCHEMA, **reference}).iter_errors(message)
    found = [*(error.message for error in errors), *unknown_fields(message, [reference])]
    return [f"{violation:.200} in {json.dumps(message):.400}" for violation in found]


def main() -> None:
    binary, tally = binary_argument(), Tally()
    seen: set[str] = set()
    with tempfile.TemporaryDirectory() as folder:
        samples = sorted(path for path in ROOT.glob("samples/*/*") if path.is_file())
        sessions = [(tour, sample) for sample in samples]
        for session, program in [*sessions, (rare_messages, Path(folder, "rare.ml1"))]:
            client = Client(binary, Path(folder))
            watchdog = threading.Timer(TIMEOUT, client.server.kill)
            watchdog.daemon = True
            watchdog.start()
            with client.server:
                session(client, program)
                client.request("disconnect")
            watchdog.cancel()
            found = [line for message in client.received for line in violations(message)]
            name = f"{program.name}, {len(client.received)} messages"
            tally.check(name, not found and client.server.returncode == 0, "\n".join(found[:10]))
            seen.update(map(definition_of, client.received))
    tally.check("every kind of message was sent", seen >= EXPECTED, str(EXPECTED - seen))
    wrong = {"seq": 1, "type": "event", "event": "stopped", "body": {"raeson": "step"}}
    tally.check("a wrong message is noticed", len(violations(wrong)) == 2)
    tally.finish()


if __name__ == "__main__":
    main()
