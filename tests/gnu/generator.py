"""Generates random m4 programs from a seed.

A macro's body names only macros that come before it in MACROS, so nearly every program ends.
Patterns avoid the forms on which GNU's matcher is faulty; docs/languages/m4.md lists them.
"""

import random
from collections.abc import Callable, Sequence

MACROS = ["A", "b1", "_c", "Dd", "e_e", "F"]
INCLUDED = "included.m4"
INCLUDED_TEXT = "in __file__:__line__\n# remark, (\nlen(abc) A"

WORDS = ["x", "yz", "abc", "aab", "Q", "_", "w9", "0", "1", "27", "-3", "é"]
PUNCTUATION = [" ", " ", "  ", "\t", "\n", ".", ";", "-", "$", "*", "@", "\\", "%", "\r"]
PARAMETERS = ["$1", "$1", "$2", "$3", "$#", "$*", "$@", "x$0x", "$10", "$01", "$$1", "$"]
NUMBERS = ["0", "1", "2", "3", "5", "-1", "12"]
ODD_NUMBERS = ["", " 2", "2 ", "+1", "010", "x", "1x", "4294967297", "9" * 20]
QUOTES = [("`", "'"), ("[", "]"), ("[[", "]]"), ("<{", "}>"), ("-=<", ">=-"), ('"', '"')]
COMMENTS = [("#", "\n"), ("/*", "*/"), ("//", "\n"), ("@@", "@"), ("yz", ";")]
OPERATORS = [*"|^&=<>+-+-*/%", "||", "&&", "==", "!=", "<=", ">=", "<<", ">>"]
CONVERSIONS = [*"sdoXeGa%z", "-4s", ".2s", "*s", "03d", "+.3i", "#x", "lu", ".2f", "8.3g", "05s"]
BUILTINS = ["len", "incr", "shift", "ifelse", "index", "substr", "eval", "translit", "dnl"]
STRAY_ENDINGS = ["(", "A(x,", "len(", "dnl", "# open", "ifelse(a,(", "m4exit(3)", "m4exit"]

Part = Callable[[], str]


class Generator:
    """Writes one program. It tracks the quotes and comment marks that the program has set."""

    def __init__(self, seed: int, prefix: str) -> None:
        self.random = random.Random(seed)
        self.prefix = prefix
        self.quotes = QUOTES[0]
        self.comments = COMMENTS[0]
        self.visible = len(MACROS)
        self.in_body = False
        self.depth = 0

    def program(self) -> list[str]:
        """The statements, each of which can be removed without breaking the syntax."""
        statements = [self.definition() + "\n" for _ in range(self.random.randint(1, 4))]
        for _ in range(self.random.randint(4, 12)):
            statements.append(self.statement() + self.pick(["\n", "\n", " ", self.dnl()]))
        statements.append("\n")
        if self.chance(0.02):
            statements.append(self.pick([*STRAY_ENDINGS, self.quotes[0] + "x\ny"]))
        return statements

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, options: Sequence[str]) -> str:
        return self.random.choice(options)

    def some(self, options: Sequence[str], maximum: int) -> str:
        return "".join(self.random.choices(options, k=self.random.randint(0, maximum)))

    def weighted(self, *options: tuple[int, Part]) -> str:
        weights, parts = zip(*options, strict=True)
        part: Part = self.random.choices(parts, weights)[0]
        return part()

    def quote(self, text: str) -> str:
        return self.quotes[0] + text + self.quotes[1]

    def builtin(self, name: str, *arguments: str) -> str:
        """A call, sometimes indirect and sometimes with the wrong number of arguments."""
        given = list(arguments)
        if self.chance(0.03):
            given = given[:-1] if self.chance(0.5) else [*given, "x"]
        if self.chance(0.02):
            name, given = "builtin", [self.quote(name), *given]
        elif self.chance(0.02):
            name, given = "indir", [self.quote(self.prefix + name), *given]
        return self.call(self.prefix + name, given)

    def call(self, name: str, arguments: Sequence[str]) -> str:
        if not arguments:
            return name + self.pick([" ", self.quote("")])
        return f"{name}({self.pick([',', ', ', ', ', ',' + chr(10) + ' ']).join(arguments)})"

    def dnl(self) -> str:
        return f" {self.prefix}dnl rest, (\n"

    def macro(self) -> str:
        return self.pick(MACROS[: self.visible] or ["undefined"])

    def name(self) -> str:
        return self.quote(self.macro())

    def text(self) -> str:
        self.depth += 1
        text = "".join(self.piece() for _ in range(self.random.randint(0, 3)))
        self.depth -= 1
        return text

    def argument(self) -> str:
        return self.quote(self.text()) if self.chance(0.6) else self.text()

    def arguments(self, maximum: int) -> list[str]:
        return [self.argument() for _ in range(self.random.randint(0, maximum))]

    def piece(self) -> str:
        if self.in_body and self.chance(0.3):
            return self.pick(PARAMETERS)
        if self.depth > 2 or self.chance(0.35):
            return self.pick(WORDS + PUNCTUATION)
        return self.weighted(
            (8, lambda: " " + self.call(self.macro(), self.arguments(3))),
            (8, lambda: self.pick([" ", self.quote("")]) + self.function()),
            (4, lambda: self.quote(self.text())),
            (1, lambda: self.quote(self.text() + "," + self.text())),
            (1, lambda: f"({self.text()},{self.text()})"),
            (1, lambda: f"{self.comments[0]} {self.macro()}, ) {self.comments[1]}"),
            (1, lambda: " " + self.effect()),
            (1, self.dnl),
        )

    def statement(self) -> str:
        return self.weighted(
            (12, self.text),
            (8, lambda: self.call(self.macro(), self.arguments(4))),
            (8, self.function),
            (6, self.effect),
            (4, self.definition),
            (2, self.loop),
            (1, self.change_quotes),
            (1, self.change_comments),
            (1, self.debugging),
            (1, self.outside),
            (1, self.split_token),
        )

    def definition(self) -> str:
        outer = self.visible, self.in_body
        self.visible, self.in_body = self.random.randrange(max(self.visible, 1)), True
        name = self.quote(MACROS[self.visible])
        body = self.weighted(
            (16, lambda: self.quote(self.text() + self.text())),
            (2, lambda: self.pick(WORDS) + self.pick(["$1", " $2 ", ""])),
            (1, lambda: self.builtin("defn", self.name())),
            (1, lambda: self.builtin("defn", self.quote(self.prefix + self.pick(BUILTINS)))),
        )
        self.visible, self.in_body = outer
        return self.builtin(self.pick(["define", "define", "pushdef"]), name, body)

    def function(self) -> str:
        call, text, number = self.builtin, self.argument, self.number
        return self.weighted(
            (4, lambda: call("ifelse", *self.arguments(7))),
            (2, lambda: call("ifelse", self.pick(WORDS[:2]), "x", text(), text())),
            (2, lambda: call("ifdef", self.name(), *self.arguments(2))),
            (2, lambda: call("shift", *self.arguments(4))),
            (2, lambda: call("defn", self.name())),
            (1, lambda: call("defn", self.name(), self.quote(self.prefix + "len"))),
            (1, lambda: call("indir", self.name(), *self.arguments(2))),
            (2, lambda: call("len", text())),
            (1, lambda: call("index", text(), text())),
            (2, lambda: call("substr", text(), number(), number())),
            (1, lambda: call(self.pick(["incr", "decr"]), number())),
            (2, lambda: call("eval", self.expression(3))),
            (1, lambda: call("eval", self.expression(1), self.pick(["2", "16", "", "37"]), "4")),
            (2, lambda: call("translit", text(), self.byte_list(), self.byte_list())),
            (2, self.format),
            (3, self.search),
            (2, lambda: call(self.pick(["__line__", "__file__", "divnum", "sysval"]))),
        )

    def effect(self) -> str:
        call = self.builtin
        diversions = ["0", "0", "1", "2", "12", "-1", "", "x"]
        return self.weighted(
            (3, lambda: call("divert", self.pick(diversions))),
            (2, lambda: call("undivert", self.pick(diversions))),
            (1, lambda: call(self.pick(["divert", "undivert"]))),
            (2, lambda: call(self.pick(["popdef", "undefine"]), self.name())),
            (1, lambda: call("errprint", *self.arguments(2))),
            (1, lambda: call("m4wrap", self.quote(self.pick(WORDS) + " " + self.macro() + " "))),
            (1, lambda: self.definition() if self.visible else ""),
        )

    def number(self) -> str:
        return self.pick(ODD_NUMBERS if self.chance(0.1) else NUMBERS)

    def expression(self, depth: int) -> str:
        if depth == 0 or self.chance(0.2):
            return self.pick([*NUMBERS, "0x1f", "0b11", "017", "0r3:21", "2147483647", "$#"])
        left, right = self.expression(depth - 1), self.expression(depth - 1)
        return self.weighted(
            (12, lambda: f"{left} {self.pick(OPERATORS)} {right}"),
            (3, lambda: f"({left})"),
            (2, lambda: self.pick("-+~!") + left),
            (1, lambda: f"({left}) ** ({self.pick(NUMBERS)})"),
            (1, lambda: left + self.pick(["++", " +", "?", " 1", "|="])),
        )

    def byte_list(self) -> str:
        return self.quote(self.some(["a", "b", "x", "-", "a-c", "z-x", "0-9", " ", "."], 3))

    def format(self) -> str:
        conversions = self.random.choices(CONVERSIONS, k=self.random.randint(1, 3))
        template = self.quote(":".join("%" + conversion for conversion in conversions))
        values = [self.pick([*NUMBERS, "2.5", "1e-5", "abc", ""]) for _ in conversions]
        return self.builtin("format", template, *values)

    def search(self) -> str:
        def atom() -> str:
            return self.pick(["a", "b", "x", ".", "[a-c]", "[^a ]", r"\w", r"\W", r"\s"])

        def repeated() -> str:
            return atom() + self.pick(["", "", "*", "+", "?"])

        pattern = self.weighted(
            (4, lambda: repeated() + repeated()),
            (2, lambda: self.pick(["^", r"\<", r"\b", ""]) + repeated() + self.pick(["$", ""])),
            (3, lambda: rf"\({repeated()}\|{repeated()}\){repeated()}"),
            (2, lambda: rf"\({atom()}{repeated()}\){self.pick('*+?')}"),
            (1, lambda: rf"\({atom()}\)\1"),
            (1, lambda: self.pick(["", "*", r"a\{2\}", r"\2", "[a-c-e]", r"\)\("])),
        )
        # GNU misplaces an empty match when the repeat before `$` can take a newline.
        if pattern.endswith((r"\s*$", r"\W*$", "[^a ]*$")):
            pattern = pattern.removesuffix("$")
        replacement = self.some([r"\&", r"\1", r"\2", r"\0", "-", "x", "\\\\", " "], 3)
        subject = self.argument() if self.chance(0.5) else self.some("aabx \n", 8)
        optional = [self.quote(replacement)] if self.chance(0.8) else []
        name = self.pick(["regexp", "patsubst"])
        return self.builtin(name, subject, self.quote(pattern), *optional)

    def loop(self) -> str:
        """A macro that calls itself, over a count or over its arguments."""
        q, p = self.quote, self.prefix
        work = f"{self.macro()}({q('$1')})"
        if self.chance(0.5):
            test, rest, start = "$1,0", f"{p}decr($1)", self.pick(NUMBERS[:5])
        else:
            test, rest, start = "$#,1", f"{p}shift($@)", ",".join(self.some("xyz12", 6))
        again = self.pick([f"{work} loop({rest})", f"loop({rest}) {work}", f"{p}len(loop({rest}))"])
        if self.quotes[0] == self.quotes[1] or self.comments[0] != "#":
            return work
        body = q(f"{p}ifelse({test},,{q(again)})")
        return f"{p}define({q('loop')},{body})loop({start}){p}undefine({q('loop')})"

    def change_quotes(self) -> str:
        self.quotes = self.random.choice(QUOTES)
        reset = f"{self.prefix}changequote "
        if self.quotes == QUOTES[0]:
            return reset
        return f"{reset}{self.prefix}changequote({self.quotes[0]},{self.quotes[1]})"

    def change_comments(self) -> str:
        self.comments = self.random.choice(COMMENTS)
        marks = [self.quote(mark) for mark in self.comments]
        return self.builtin("changecom", *marks[: self.random.randint(0, 2)])

    def debugging(self) -> str:
        call = self.builtin
        flags = self.pick(["", "+", "-"]) + self.some("aeqflcxip", 4)
        traced = self.pick([self.macro(), self.prefix + self.pick(BUILTINS)])
        return self.weighted(
            (3, lambda: call("traceon", self.quote(traced))),
            (1, lambda: call("traceoff", self.quote(traced))),
            (2, lambda: call("debugmode", self.quote(flags))),
            (2, lambda: call("dumpdef", self.quote(traced), self.name())),
        )

    def outside(self) -> str:
        """Files and commands. The commands are fixed, so no random text reaches the shell."""
        p = self.prefix
        file = self.pick([INCLUDED, INCLUDED, "missing"])
        return self.weighted(
            (6, lambda: self.builtin(self.pick(["include", "sinclude", "undivert"]), file)),
            (1, lambda: f"{p}{self.pick(['syscmd', 'esyscmd'])}(echo 42; exit 3)"),
        )

    def split_token(self) -> str:
        """A token that begins in an expansion and ends after it."""
        whole = self.pick([f"{self.prefix}len(abc)", self.quote("A"), self.comments[0] + "A\n"])
        cut = self.random.randint(1, len(whole) - 1)
        if "(" in whole[:cut] or self.quotes[0] in whole[:cut]:
            return whole
        return f"{self.prefix}ifelse(,,{self.quote(whole[:cut])}){whole[cut:]}"


def reset(prefix: str) -> str:
    """Returns m4 to its first state, but for diverted and wrapped text."""
    names = ",".join(f"`{name}'" for name in MACROS)
    calls = ["changequote", "changecom(`#')", "traceoff", f"undefine({names})", "divert"]
    return "".join(f"{prefix}{call}\n" for call in calls)


def options(seed: int) -> list[str]:
    """Command-line options for a run."""
    rng = random.Random(seed)
    candidates = ["-s", "-P", "-Q", "-G", "-E", "-d", "-daeqfl", "-dxc", "-l5", "-tA", "-Db1=<$1>"]
    chosen = [option for option in candidates if rng.random() < 0.12]
    return [*chosen, "-L64"]
