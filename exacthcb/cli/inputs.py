"""From arguments to a filtration, and from a result to standard output or a file."""

from __future__ import annotations

import dataclasses
import os
import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from exacthcb.algebra.values import parse_value
from exacthcb.cli import quiet, streams
from exacthcb.cli.parser import LIMITS
from exacthcb.errors import InputError
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import Reading, ReadOptions
from exacthcb.formats.reading import idle_options, read_source
from exacthcb.formats.writers.saving import check_writable, write_file
from exacthcb.limits import Limits
from exacthcb.messages import for_command
from exacthcb.progress import paused
from exacthcb.topology.examples import EXAMPLES, example


def limits_of(args: Namespace) -> Limits:
    return Limits(**{limit: getattr(args, limit) for limit in LIMITS})


def number(args: Namespace, flag: str) -> Any:
    text = getattr(args, flag)
    try:
        return None if text is None else parse_value(text)
    except InputError as error:
        raise InputError(f"--{flag}: " + error.message) from None


def read_options(args: Namespace, dims: Iterable[int] | None) -> ReadOptions:
    given = {f.name: getattr(args, f.name) for f in dataclasses.fields(ReadOptions) if hasattr(args, f.name)}
    given.update(threshold=number(args, "threshold"), max_degree=max(dims or [1]), limits=limits_of(args))
    return ReadOptions(**given)


def read_example(name: str, options: ReadOptions) -> Reading:
    for idle in idle_options(options, set()):
        tell(idle + f" has no effect on the example {name}")
    filtration = example(name) if options.threshold is None else example(name).until(options.threshold)
    return Reading(filtration, name, "example", None, (EXAMPLES[name],))


def open_input(path: str, options: ReadOptions) -> Source:
    if path in EXAMPLES and not os.path.exists(path):
        raise InputError(f"{path}: there is no such file; for the built-in filtration, use --example {path}")
    return Source.open(path, options)


def read_and_state(source: Source) -> Reading:
    reading = read_source(source)
    tell(f"{reading.name}: {reading.statement}")
    return reading


def read(args: Namespace, dims: Iterable[int] | None) -> Reading:
    """FILE or --example, built far enough for these degrees."""
    if (args.file is None) == (args.example is None):
        raise InputError("give one input: a FILE, - for standard input, or --example NAME")
    options = read_options(args, dims)
    if args.example:
        return read_example(args.example, options)
    reading = read_and_state(open_input(args.file, options))
    args.selection = reading.selection  # for `worded`
    return reading


def read_against(args: Namespace, dims: Iterable[int] | None) -> Reading:
    """A file, or an example if no file has that name."""
    options = read_options(args, dims)
    if args.against in EXAMPLES and not os.path.exists(args.against):
        return read_example(args.against, options)
    return read_and_state(Source.open(args.against, options))


def check_outputs(*paths: str | None) -> None:
    """Before anything is read. From now on, `Source.open` refuses these files."""
    names = [path for path in paths if path not in (None, "-")]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name}: this command uses that file already, and will not overwrite it")
        check_writable(name)


def describe(reading: Reading) -> list[str]:
    return [for_command(line) for line in (str(reading), *("  " + note for note in reading.notes))]


def reading_document(reading: Reading) -> dict[str, Any]:
    size = {"points": reading.points, "simplices": len(reading.filtration)}
    return {
        "name": os.path.basename(reading.name),
        "format": reading.format,
        **size,
        "statement": reading.statement,
        "notes": list(map(for_command, reading.notes)),
    }


def warn(reading: Reading) -> None:
    """For output that has no place for the notes."""
    if reading.format != "example":
        for note in reading.notes:
            remark(f"{reading.name}: " + note)


def remark(text: str) -> None:
    tell("note: " + text)


def tell(text: str) -> None:
    if not quiet.get():
        streams.say(text)


def emit(text: str, output: str | None = None) -> None:
    text = text if text.endswith("\n") or not text else text + "\n"
    if output in (None, "-"):
        with paused():
            sys.stdout.write(text)
            sys.stdout.flush()
    else:
        write_file(output, text)
