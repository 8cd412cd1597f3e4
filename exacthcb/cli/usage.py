"""A command's help. `-h` has its usual flags on one screen, with an example, and `--help` has them all."""

from __future__ import annotations

import textwrap
from argparse import SUPPRESS, Action, ArgumentParser
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, NoReturn

_WIDTH, _INDENT = 80, 22  # columns


class Flags(NamedTuple):
    """Where a command's arguments are added. It keeps a list of them."""

    command: str
    parser: Any
    added: list[Action]

    def add_argument(self, *names: str, **settings: Any) -> None:
        self.added.append(self.parser.add_argument(*names, **settings))

    def group(self, title: str) -> Flags:
        return self._replace(parser=self.parser.add_argument_group(title))


class Command(NamedTuple):
    summary: str
    arguments: Sequence[Callable[[Flags], None]]  # each adds some
    handler: str  # a module of this folder, and a function of it
    operands: str  # for the line of usage
    usual: str  # the flags that -h shows
    example: str


class CommandParser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(f"{message}\n`{self.prog} -h` shows the usual flags, and `--help` all of them.")


def _line(argument: Action) -> str:
    value = "" if argument.nargs == 0 else argument.metavar or argument.dest.upper()
    spelling = " ".join([*argument.option_strings[:1], str(value)])
    words = (argument.help or "") % {"choices": ", ".join(argument.choices or ())}
    start = f"  {spelling.strip()} ".ljust(_INDENT)
    return textwrap.fill(
        words, _WIDTH, initial_indent=start, subsequent_indent=" " * _INDENT, break_on_hyphens=False
    )


def _brief_help(parser: ArgumentParser, command: Command, arguments: Iterable[Action]) -> str:
    usual = ["--example", *command.usual.split()]
    shown = [own for own in arguments if not own.option_strings or set(own.option_strings) & set(usual)]
    example = f"For example:  {parser.prog} {command.example}"
    lines = [str(parser.description), "", *map(_line, shown), "", example, "`--help` lists every flag."]
    return parser.format_usage() + "\n".join(lines)


def add_command(commands: Any, name: str, command: Command) -> None:
    parser = commands.add_parser(
        name,
        help=command.summary,
        description=f"{command.summary[0].upper()}{command.summary[1:]}.",
        usage=f"%(prog)s [options] {command.operands}",
        add_help=False,
    )
    parser.set_defaults(handler=command.handler, stage=f"running {name}")
    flags = Flags(name, parser, [])

    class BriefHelp(Action):
        def __call__(self, *_: Any, **__: Any) -> None:
            print(_brief_help(parser, command, flags.added))
            parser.exit()

    parser.add_argument(
        "-h", action=BriefHelp, nargs=0, default=SUPPRESS, help="show the usual flags, and exit"
    )
    parser.add_argument("--help", action="help", help="show every flag, and exit")
    for add in command.arguments:
        add(flags)
