"""Every command's arguments. Nothing heavy is imported here, so `--help` answers at once."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from typing import Any

from exacthcb import __version__
from exacthcb.barcodes.methods.catalogue import METHOD_NAMES
from exacthcb.barcodes.names import KIND_ALIASES, KINDS
from exacthcb.cli.usage import Command, CommandParser, Flags, add_command
from exacthcb.formats.catalogue import NAMES
from exacthcb.limits import DEFAULT_LIMITS

_KINDS = (*KIND_ALIASES, *KINDS)
_KIND_HELP = "harmonic, ordinary, first-attempt or basu-cox"
_EXAMPLES = "book, swap-left, swap-right, alternating, edges-first or triangle"
_FORMATS = ", ".join(NAMES)
LIMITS = {
    "max_simplices": "simplices in a filtration",
    "max_dimension": "dimension of a simplex",
    "max_digits": "digits in a number",
    "max_exponent": "size of a number's exponent",
    "max_nesting": "depth of JSON",
    "max_bytes": "size of an input, unpacked",
    "max_work": "estimated steps of dense algebra, a spectrum or a certificate",
    "max_memory": "bytes for the certified method",
}


def _whole(least: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"[0-9_]{1,30}", text) or int(text) < least:
            raise ArgumentTypeError(f"expected a whole number from {least} up, not {text!r}")
        return int(text)

    return convert


def _bar_number(text: str) -> tuple[int | None, int]:
    match = re.fullmatch(r"(?:([0-9]{1,9}):)?([0-9_]{1,30})", text)
    if not match:
        raise ArgumentTypeError(f"expected a bar's number, such as 124, or 1:124 in degree 1, not {text!r}")
    return None if match[1] is None else int(match[1]), _whole(1)(match[2])


def _size(text: str) -> int:
    match = re.fullmatch(r"([0-9][0-9_,]{0,30})(?:([kmgt])b?|e([0-9]{1,2}))?", text.lower())
    if not match:
        raise ArgumentTypeError(f"expected a whole number such as 5000, 20M or 8G, not {text!r}")
    power = int(match[3] or 0) + 3 * " kmgt".index(match[2] or " ")
    return int(int(re.sub("[_,]", "", match[1])) * 10**power)


def _reading(parser: Flags) -> None:
    add = parser.group("reading the input").add_argument
    add("--threshold", metavar="R", help="leave out simplices after this length or value (inclusive)")
    add("--input-format", metavar="F", help=f"{_FORMATS} (default: recognised)")
    add("--encoding", metavar="E", help="the text encoding, such as cp1250")
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--skip-rows", type=_whole(0), default=0, metavar="N", help="skip the first N lines")
    add("--header", action=BooleanOptionalAction, help="whether a table's first row names its columns")
    add("--row-labels", action=BooleanOptionalAction, help="whether a table's first column holds labels")
    add("--columns", metavar="A,B,C", help="read only these columns of a table, by name or by number from 1")
    add("--transpose", action="store_true", help="the points of a table are its columns")
    add("--vertices", choices=("numbered", "named"), help="whether an edge list's ends are indices or names")
    add("--symmetrize", choices=("min", "max", "mean", "lower", "upper"), help="accept an asymmetric matrix")
    add("--add-faces", action="store_true", help="add missing faces, each at the value of its first coface")
    add("--repair-order", action="store_true", help="delay each simplex until its faces are there")
    add("--vertex-values", metavar="V", help="on a mesh: x, y, z, last, a field or a file")
    add("--merge-vertices", action="store_true", help="make one vertex of those of a mesh at one place")
    add("--periodic", metavar="A,B", help="the axes of an image that wrap around, counted from 0")
    add("--pixels", choices=("top", "vertices"), help="the cells that an image's pixels are (default: top)")
    add(
        "--nan", choices=("error", "absent"), help="absent: a pixel or vertex whose value is NaN never enters"
    )
    add("--channel", metavar="C", help="the channel of a colour image: R, G, B or a number from 0")
    add("--crop", metavar="A:B,C:D", help="read this part of an image or a volume, in NumPy's slices")
    if parser.command != "explain":  # where --step is short for --steps
        add("--step", type=_whole(1), metavar="K", help="read every Kth pixel along each axis")
    add(
        "--superlevel",
        action="store_true",
        help="on an image or a mesh, negate the values: the largest enter first",
    )
    add("-q", "--quiet", action="store_true", help="do not say on standard error what was read")
    add = parser.group("limits").add_argument
    for limit, meaning in LIMITS.items():
        default = getattr(DEFAULT_LIMITS, limit)
        text = f"{meaning} (default: {'what is free' if default is None else f'{default:,}'})"
        add("--" + limit.replace("_", "-"), type=_size, default=default, metavar="N", help=text)


def _common(parser: Flags, *wanted: str) -> None:
    add = parser.add_argument
    if "file" in wanted:
        add(
            "file",
            nargs="?",
            metavar="FILE",
            help="a filtration, points, distances, an image or a mesh; - for standard input",
        )
        add("--example", metavar="NAME", help=f"in place of FILE: {_EXAMPLES}")
    if "dim" in wanted:
        add("--dim", type=_whole(0), action="append", metavar="P", help="a degree; may be repeated")
    if "json" in wanted:
        add("--json", action="store_true", help="print JSON")
    if "output" in wanted:
        add("-o", "--output", metavar="OUT", help="write to this file")


def _barcode(parser: Flags) -> None:
    _common(parser, "file", "dim", "json", "output")
    add = parser.add_argument
    add("--kind", choices=_KINDS, default="harmonic", metavar="KIND", help=_KIND_HELP)
    add("--method", choices=METHOD_NAMES, default="auto", help="every method gives the same bars")
    add("--representatives", action="store_true", help="give each bar's cycle")
    add(
        "--digits",
        type=_whole(1),
        metavar="N",
        help="round the cycles to N digits, with a proved error; quick at any size",
    )
    add(
        "--bar",
        type=_bar_number,
        action="append",
        metavar="[P:]N",
        help="only bar N of degree P, as the table numbers it; may be repeated",
    )
    add("--longest", type=_whole(0), metavar="K", help="only the K longest bars of each degree")
    add("--all", action="store_true", help="on a terminal, list every bar of a long barcode")
    add(
        "--format",
        choices=("table", "json", "csv", "pers", "bars", "vtu"),
        help="one of %(choices)s (default: by OUT's extension, or table)",
    )
    add("--certificate", metavar="OUT", help="also write a certificate for check-certificate")
    add("--jobs", type=int, default=-1, metavar="J", help="processes for a long search (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="search on this Dask cluster")


def _distance(parser: Flags) -> None:
    parser.add_argument("files", nargs="*", metavar="A B", help="two inputs, or saved barcodes")
    parser.add_argument("--example", action="append", metavar="NAME", help=f"in place of a file: {_EXAMPLES}")
    _common(parser, "dim", "json", "output")
    parser.add_argument("--kind", choices=_KINDS, metavar="KIND", help=f"{_KIND_HELP} (default: as saved)")
    parser.add_argument(
        "--wasserstein", type=_whole(1), metavar="K", help="the Wasserstein distance of this order instead"
    )
    parser.add_argument("--matching", action="store_true", help="list every matched pair")


def _verify(parser: Flags) -> None:
    _common(parser, "file", "json")
    add = parser.add_argument
    add("--claim", action="append", metavar="ID", help="check only this statement; may be repeated")
    add("--examples", type=_whole(0), metavar="N", help="filtrations to generate (default: 200)")
    add("--exhaustive", type=_whole(0), metavar="N", help="instead, every filtration of up to N simplices")
    add("--orders", action="store_true", help="instead, every order of the cells of FILE")
    add(
        "--pairs-up-to",
        type=_whole(0),
        metavar="N",
        help="enumerate the second filtration too, if the complex has up to N cells",
    )
    add("--seed", type=int, default=0, metavar="S", help="of the random choices (default: 0)")
    add("--jobs", type=int, metavar="J", help="worker processes (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--save", metavar="DIR", help="write each counterexample as DIR/ID.txt, .tex and .boundary")
    add("--list", action="store_true", help="list the statements")


def _laplacian(parser: Flags) -> None:
    _common(parser, "file", "json")
    add = parser.add_argument
    add("--dim", type=_whole(0), required=True, metavar="P", help="the degree")
    add("--at", required=True, metavar="A", help="the matrix is on the simplices of K_A")
    add("--until", metavar="B", help="the later time (default: A, which gives the Laplacian of K_A)")
    add("--spectrum", action=BooleanOptionalAction, help="whether to compute the eigenvalues")
    add("-o", "--output", metavar="OUT", help="save the matrix: .json is exact; .npy and .mtx hold floats")


def _judging(parser: Flags) -> None:
    add = parser.add_argument
    add(
        "--kind",
        choices=(*_KINDS, "laplacian", "distance"),
        default="harmonic",
        metavar="KIND",
        help=f"{_KIND_HELP}; or laplacian, or distance",
    )
    add("--tolerance", metavar="T", help="largest error of a number (default: from how it is stored)")
    add(
        "--residual",
        metavar="T",
        help="largest relative residual of a float cycle or eigenvector (default: from how it is stored)",
    )
    add(
        "--precision",
        choices=("exact", "float64", "float32"),
        help="the arithmetic that the program used: %(choices)s",
    )
    add("--part", choices=("up", "down"), help="the answer is about this part of a Laplacian alone")
    add("--lowest", action="store_true", help="the eigenvalues are only the first few")
    add("--strict", action="store_true", help="fail on anything that is not confirmed")


def _check(parser: Flags) -> None:
    _common(parser, "file", "dim", "json")
    add = parser.add_argument
    add("theirs", metavar="THEIR_BARCODE", help="the answer to judge; - for standard input")
    _judging(parser)
    add("--longest", type=_whole(1), metavar="K", help="ask only for the K longest bars of each degree")
    add("--subset", action="store_true", help="judge the bars that the answer has, and ask for no others")
    add("--against", metavar="FILE", help="for a distance, the second list of bars; FILE is the first")
    add("--at", metavar="A", help="the first time of a Laplacian")
    add("--until", metavar="B", help="the second time of a Laplacian (default: A)")


def _fuzz(parser: Flags) -> None:
    _common(parser, "dim", "json")
    _judging(parser)
    add = parser.add_argument
    add("--from", dest="start", metavar="FILE|DIR", help="run your own input, or every case of a corpus")
    add("--input-format", metavar="F", help="of the file after --from (default: recognised)")
    add("--examples", type=_whole(1), default=100, metavar="N", help="inputs to try (default: 100)")
    add("--seed", type=int, default=0, metavar="S", help="of the random choices (default: 0)")
    add("--timeout", type=float, default=10, metavar="T", help="seconds for one run (default: 10)")
    add("--shrink-time", type=float, default=40, metavar="T", help="seconds for shrinking (default: 40)")
    add("--points", action="store_true", help="give the program point clouds as CSV, not filtrations")
    add(
        "--inputs",
        choices=("filtration", "weighted", "cubical", "cells", "points", "cloud", "distances"),
        help="one of %(choices)s. Cells have any integer boundaries, and a cloud has 1 to 4 dimensions",
    )
    add("--hodge", action="store_true", help="ask only for Laplacians whose two times are equal")
    add("--save", metavar="FILE", help="where to keep the failing input (default: fuzz-failure.txt or .csv)")
    add(
        "program",
        nargs="+",
        metavar="COMMAND",
        help=(
            "{} stands for the file, or else it is standard input; for a Laplacian also {dim}, {at} and "
            "{until}; for a distance, {a} and {b} stand for two files"
        ),
    )


def _explain(parser: Flags) -> None:
    _common(parser, "file", "output")
    add = parser.add_argument
    add("--dim", type=_whole(0), metavar="P", help="the degree (default: 1, or 0 if there are no edges)")
    add(
        "--format", choices=("text", "markdown", "latex", "html"), help="default: by OUT's extension, or text"
    )
    add("--steps", metavar="A:B", help="work through these steps only, counted from 1")
    add(
        "--claim",
        metavar="ID",
        choices=(
            "uniqueness",
            "greedy-invariant",
            "box-lemma",
            "stability",
            "stability-wasserstein",
            "stability-in-general",
            "first-attempt-unstable",
        ),
        help="walk through the proof of one of: %(choices)s",
    )
    add("--against", metavar="FILE|NAME", help="the second filtration, for a proof about two")
    add(
        "--method",
        choices=("reduction", "sweep"),
        help="work the reduction or the sweep as one would by hand",
    )
    add(
        "--kind",
        choices=_KINDS,
        metavar="KIND",
        help="ordinary or basu-cox: follow each hole's harmonic cycle",
    )
    add("--questions", action="store_true", help="write an exercise sheet, and its solutions apart")
    add("--solutions", metavar="OUT", help="where to write those (default: beside OUT, as NAME-solutions)")
    add("--seed", type=int, metavar="S", help="for another sheet of questions, or for the choices in a proof")


def _lab(parser: Flags) -> None:
    _common(parser, "file", "output")
    parser.add_argument("--dim", type=_whole(0), metavar="P", help="the degree to show first (default: 1)")


def _plot(parser: Flags) -> None:
    _common(parser, "file", "dim")
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="OUT", help="a .png, .svg or .pdf file")
    add(
        "--what",
        choices=("barcodes", "diagram", "lengths", "matching", "representative"),
        help="one of %(choices)s. The first is the default, and shows three kinds side by side, "
        "or two if a degree has over 400 simplices",
    )
    add("--kind", choices=_KINDS, action="append", metavar="KIND", help=f"{_KIND_HELP}; may be repeated")
    add("--against", metavar="FILE|NAME", help="the second input of a matching")
    add("--bar", type=_bar_number, metavar="[P:]N", help="draw bar N of degree P (default: the longest)")
    add("--at", metavar="T", help="draw the complex at the time T, and the bar's harmonic cycle then")
    add(
        "--view",
        metavar="AZ,EL",
        help="see a mesh or cloud in space from this azimuth and elevation, in degrees",
    )


def _convert(parser: Flags) -> None:
    _common(parser, "file", "dim", "json", "output")
    add = parser.add_argument
    add(
        "--format",
        choices=("text", "boundary", "json"),
        help="text, json, or boundary, which lists each cell's faces for other programs "
        "(default: by OUT's extension, or text)",
    )
    add(
        "--values",
        choices=("exact", "float", "rank"),
        default="exact",
        help="write each value as it is (exact, the default), as the nearest float, or as its rank from 0",
    )


def _corpus(parser: Flags) -> None:
    add = parser.add_argument
    add("folder", metavar="DIR", help="the folder to write")
    add(
        "--kind",
        action="append",
        choices=("harmonic", "cycles", "ordinary", "first-attempt", "basu-cox", "laplacian", "distance"),
        metavar="KIND",
        help="the answers to write; may be repeated (default: all): harmonic, for the bars alone; "
        "cycles; ordinary; first-attempt; basu-cox; laplacian; distance",
    )
    add("--prime", action="append", type=_whole(2), metavar="Q", help="add a case that defeats this prime")


def _check_certificate(parser: Flags) -> None:
    parser.add_argument("certificate", nargs="?", metavar="FILE", help="as `barcode --certificate` writes it")
    parser.add_argument("--print-checker", action="store_true", help="print the checker, to read or to copy")


_INPUT, _USUAL_READING = "FILE|--example NAME", "--threshold --vertex-values"
_COMMANDS = {
    "barcode": Command(
        "compute a barcode",
        (_barcode, _reading),
        "compute.barcode",
        _INPUT,
        f"--dim --output --kind --longest --representatives --digits --format {_USUAL_READING}",
        "points.csv --dim 1 --longest 5 --digits 6",
    ),
    "distance": Command(
        "the bottleneck or Wasserstein distance between two barcodes",
        (_distance, _reading),
        "comparing.distance",
        "A B",
        "--dim --kind --wasserstein --matching --threshold",
        "before.csv after.csv --dim 1",
    ),
    "laplacian": Command(
        "the persistent Laplacian, its nullity and its spectrum",
        (_laplacian, _reading),
        "laplacians.laplacian",
        f"{_INPUT} --dim P --at A",
        "--dim --at --until --spectrum --output",
        "--example book --dim 1 --at 9 --until 18",
    ),
    "convert": Command(
        "write any input as text, as boundaries or as JSON",
        (_convert, _reading),
        "compute.convert",
        _INPUT,
        f"--dim --output --format --values {_USUAL_READING}",
        "points.csv --values rank -o points.boundary",
    ),
    "verify": Command(
        "check the paper's statements, or refute them",
        (_verify, _reading),
        "verifying.verify",
        "[FILE]",
        "--list --claim --examples --exhaustive --seed --save",
        "--claim stability --examples 50",
    ),
    "check": Command(
        "judge another program's bars",
        (_check, _reading),
        "validating.check",
        f"{_INPUT} THEIR_BARCODE",
        "--dim --kind --tolerance --precision --strict --threshold",
        "points.csv my-bars.txt --dim 1",
    ),
    "fuzz": Command(
        "find a small input on which another program fails",
        (_fuzz,),
        "validating.fuzz",
        "-- COMMAND {}",
        "--dim --kind --inputs --from --examples --save",
        "--dim 1 -- python mine.py {}",
    ),
    "corpus": Command(
        "write a conformance suite", (_corpus,), "validating.corpus", "DIR", "--kind", "cases --kind harmonic"
    ),
    "check-certificate": Command(
        "check a certificate",
        (_check_certificate,),
        "validating.check_certificate",
        "FILE",
        "--print-checker",
        "certificate.json",
    ),
    "explain": Command(
        "work a computation or a proof through",
        (_explain, _reading),
        "explaining.explain",
        f"[{_INPUT}]",
        "--output --dim --method --kind --questions --claim --seed",
        "--example book --method sweep -o book.tex",
    ),
    "lab": Command(
        "write a page on which students experiment in a browser",
        (_lab, _reading),
        "explaining.lab",
        f"[{_INPUT}] -o OUT",
        "--output --dim --threshold",
        "-o lab.html",
    ),
    "plot": Command(
        "draw barcodes, a diagram, a matching or a cycle",
        (_plot, _reading),
        "plotting.plot",
        f"{_INPUT} -o OUT",
        "--dim --output --what --kind --bar --at --vertex-values",
        "photo.png --kind basu-cox --at 100 -o hole.png",
    ),
}


def parse(argv: list[str]) -> Namespace:
    parser = ArgumentParser(
        prog="exacthcb",
        description="The harmonic chain barcode of Parsa and Wang, exact over the rationals.",
        epilog=(
            "Try: exacthcb barcode --example book. COMMAND -h shows the usual flags. Exit status: 0 success, "
            "1 a difference found, 2 bad input."
        ),
    )
    parser.add_argument("--version", action="version", version=f"exacthcb {__version__}")
    commands: Any = parser.add_subparsers(metavar="COMMAND", required=True, parser_class=CommandParser)
    for name, command in _COMMANDS.items():
        add_command(commands, name, command)
    if not argv:
        parser.print_help()
        parser.exit()
    for flag in ("--view", "--crop"):  # argparse would take -30,20 or -64: for a flag
        if flag in argv[:-1] and argv[0] != "fuzz":
            place = argv.index(flag)
            argv = [*argv[:place], f"{flag}={argv[place + 1]}", *argv[place + 2 :]]
    if argv[:1] in (["check"], ["distance"]):  # their two files may have flags between them
        args: Namespace = commands.choices[argv[0]].parse_intermixed_args(argv[1:])
        return args
    return parser.parse_args(argv)
