"""The ten longest bars' cycles of degree 1: to 15 proved digits, and by a plain float64 solve.

    python benchmarks/rounded_cycles.py CASES.json FILE [the command's flags for reading it]

Prints, as JSON, the seconds that the cycles add to the barcode, with writing them as the command does; the
seconds of the float solves; the largest error of those, over the largest coefficient; and how many norms were
compared with those of CASES.json, and whether they agree to twelve digits; the peak memory until then; and
the seconds that judging the cycles adds to `check`.
"""

import json
import resource
import sys
import time
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array, diags, vstack

import exacthcb as hcb
from exacthcb.algebra.refining.guesses import factorised
from exacthcb.barcodes.rounded.equations import ProvedBars
from exacthcb.barcodes.rounded.harmonic_part import boundaries, negative_pairs
from exacthcb.cli import inputs
from exacthcb.cli.parser import parse
from exacthcb.formats.writers.documents import barcode_document, json_text
from exacthcb.settings import without_garbage_collection
from exacthcb.topology.filtration import positions, squared_lengths
from exacthcb.topology.simplex import as_json
from exacthcb.validate.bars.cycles import judge_cycles
from exacthcb.validate.bars.matching import locate
from exacthcb.validate.claimed import as_claimed
from exacthcb.validate.rounding import NARROW, Allowance
from exacthcb.validate.verdicts import Request


def in_floats(f, bar, proved):
    """The shortest solution of the same equations, by one sparse factorisation of their Gram matrix."""
    birth = positions(f, 1)[bar.birth_simplex]
    cofaces = proved.cofaces(birth, positions(f, 2).get(bar.death_simplex))
    negative, ended = negative_pairs(f, 1)
    lengths = np.array([float(x) for x in squared_lengths(f, 1) or [1] * f.count(1)])[: birth + 1]
    faces = boundaries(f, 1)[: birth + 1].T.tocsr()[ended[negative <= birth]]
    products = boundaries(f, 2)[np.concatenate([cofaces.whole, cofaces.cut])][:, : birth + 1] @ diags(lengths)
    rows = vstack([faces, products, csr_array(([1.0], ([0], [birth])))]).tocsr()
    factors = factorised(rows @ diags(1 / lengths) @ rows.T)
    if factors is None:
        return np.zeros(f.count(1))
    cycle = rows.T @ factors.solve(np.eye(1, rows.shape[0], rows.shape[0] - 1)[0]) / lengths
    return np.pad(cycle, (0, f.count(1) - len(cycle)))


def seconds_to_judge(f, truth, document):
    """To read and judge these cycles as float64 numbers in JSON, given the barcode. None may be accused."""
    bars = [
        {key: bar[key] for key in ("dim", "birth", "death")}
        | {"representative": [[cell, float(number)] for cell, number in bar["representative"]]}
        for bar in document["bars"]
    ]
    text, start = json.dumps(bars) + "\n", time.perf_counter()
    claims = locate(f, as_claimed(text).bars, Allowance(), NARROW)
    assert not judge_cycles(f, truth, claims, Allowance(), Request()).faults
    return time.perf_counter() - start


@without_garbage_collection()
def main(cases, *arguments):
    f = inputs.read(parse(["barcode", *arguments]), [1]).filtration
    truth = hcb.harmonic_barcode(f, 1)
    bars = truth.longest(10)
    start = time.perf_counter()
    json_text(document := barcode_document(bars, True, 15))
    seconds = time.perf_counter() - start
    expected = {
        str(cycle["birth_simplex"]): (cycle["norm"], cycle["sum_of_sizes"])
        for case in json.loads(Path(cases).read_text())
        if Path(case["input"]).name == Path(arguments[0]).name
        for cycle in case["cycles"]
    }
    proved, floats, errors, agreed = ProvedBars(f, 1, bars[0].cycle.pairing), 0, [], []
    place = {str(as_json(cell)): i for cell, i in positions(f, 1).items()}
    for bar, entry in zip(bars, document["bars"], strict=True):
        ours = np.zeros(f.count(1))
        for cell, number in entry["representative"]:
            ours[place[str(cell)]] = float(number)
        if norms := expected.get(str(entry["birth_simplex"])):
            agreed.append(np.allclose([np.linalg.norm(ours), abs(ours).sum()], norms, rtol=1e-12, atol=0))
        start = time.perf_counter()
        theirs = in_floats(f, bar, proved)
        floats += time.perf_counter() - start
        errors.append(abs(theirs - ours).max() / abs(ours).max())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )
    judging = seconds_to_judge(f, truth, document)
    print(json.dumps([seconds, floats, max(errors), len(agreed), all(agreed), peak, judging]))


if __name__ == "__main__":
    main(*sys.argv[1:])
