"""Judging another implementation, and certificates that let anyone judge this one."""

from exacthcb.certificates.writing import certificate
from exacthcb.validate.comparison import assert_barcode, check
from exacthcb.validate.corpus import write_corpus
from exacthcb.validate.diagnosis import MISTAKES
from exacthcb.validate.fuzzing import Finding, fuzz
from exacthcb.validate.spectra import SpectrumComparison
from exacthcb.validate.verdict import Comparison, UnconfirmedWarning

__all__ = [
    "MISTAKES",
    "Comparison",
    "Finding",
    "SpectrumComparison",
    "UnconfirmedWarning",
    "assert_barcode",
    "certificate",
    "check",
    "fuzz",
    "write_corpus",
]
