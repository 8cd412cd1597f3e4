"""Judging another program's answers.

`judging` takes every answer the same way. `claimed` reads it, and `rounding` gives each of its numbers a
narrow and a wide allowance. Then `bars`, `laplacians` or `distances` compares it with the exact answer, with
the one rule of `residuals` for all vectors, and `verdicts` decides. `fuzzing` hunts for an input on which a
program fails, and `corpus` writes inputs with answers.
"""

from exacthcb.certificates.writing import certificate
from exacthcb.sampling.primes import with_torsion
from exacthcb.validate.bars.mistakes import MISTAKES
from exacthcb.validate.bars.report import Comparison, UnconfirmedWarning
from exacthcb.validate.corpus import write_corpus
from exacthcb.validate.distances import DistanceComparison
from exacthcb.validate.fuzzing.finding import Finding
from exacthcb.validate.fuzzing.hunt import fuzz
from exacthcb.validate.judging import assert_barcode, check
from exacthcb.validate.laplacians.report import SpectrumComparison

__all__ = [
    "MISTAKES",
    "Comparison",
    "DistanceComparison",
    "Finding",
    "SpectrumComparison",
    "UnconfirmedWarning",
    "assert_barcode",
    "certificate",
    "check",
    "fuzz",
    "with_torsion",
    "write_corpus",
]
