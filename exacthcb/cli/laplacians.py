"""The command `laplacian`."""

from __future__ import annotations

from argparse import Namespace

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import spell
from exacthcb.cli import inputs
from exacthcb.errors import InputError, LimitError
from exacthcb.formats.writers.documents import json_text
from exacthcb.formats.writers.files import suffix
from exacthcb.formats.writers.matrices import MATRIX_FORMATS, laplacian_document, matrix_bytes
from exacthcb.formats.writers.saving import write_file
from exacthcb.hodge.operators import check_spectrum_size, spectrum
from exacthcb.hodge.persistent_laplacian import as_interval, persistent_laplacian
from exacthcb.markup import plural, text_table


def laplacian(args: Namespace) -> int:
    inputs.check_outputs(args.output)
    if args.output and suffix(args.output) not in MATRIX_FORMATS:
        raise InputError(f"{args.output}: the name of a matrix ends in .json, .npy or .mtx")
    times = inputs.number(args, "at"), inputs.number(args, "until")
    reading, limits, wanted = (
        inputs.read(args, [args.dim]),
        inputs.limits_of(args),
        args.spectrum is not False,
    )
    at, until = as_interval(reading.filtration, *times)
    try:
        check_spectrum_size(reading.filtration.count(args.dim, at) * wanted, limits)
    except LimitError as error:
        if args.spectrum or not args.output:
            raise
        inputs.remark("the spectrum is left out: " + str(error).partition(";")[0])
        wanted = False
    matrix = persistent_laplacian(reading.filtration, args.dim, at, until, limits=limits)
    roots = spectrum(matrix, limits=limits) if wanted else None
    facts = {"dim": args.dim, "at": spell(at), "until": spell(until), "nullity": matrix.nullity}
    document = (
        json_text(laplacian_document(matrix, facts, roots))
        if args.json or suffix(args.output) == "json"
        else ""
    )
    if args.output:
        write_file(
            args.output,
            document if suffix(args.output) == "json" else matrix_bytes(matrix, suffix(args.output)),
        )
    if args.json:
        inputs.warn(reading)
        inputs.emit(document)
        return 0
    size = plural(len(matrix.rows), "simplex", "simplices")
    lines = [
        *inputs.describe(reading),
        f"persistent Laplacian in degree {args.dim}, from {brief_value(at)} until {brief_value(until)}, on "
        f"{size}",
        f"nullity (the persistent Betti number): {matrix.nullity}",
    ]
    if roots:
        lines += [
            "",
            text_table(["eigenvalue", "multiplicity"], [[str(r), str(r.multiplicity)] for r in roots]),
        ]
        if any(root.value is None for root in roots):
            lines.append("≈ marks an irrational eigenvalue; --json gives its proved interval.")
    inputs.emit("\n".join(lines))
    return 0
