"""The paper's statements as exact checks, and generators of filtrations to run them on."""

from exacthcb.sampling import generators
from exacthcb.sampling.shrinking import shrink
from exacthcb.verify.campaign import check_conjecture, check_filtration, search
from exacthcb.verify.catalogue import CATALOGUE, claim
from exacthcb.verify.claims import Claim, Instance, Outcome, assume
from exacthcb.verify.instability import stretched_swap
from exacthcb.verify.report import Counterexample, Report, Result

__all__ = [
    "CATALOGUE",
    "Claim",
    "Counterexample",
    "Instance",
    "Outcome",
    "Report",
    "Result",
    "assume",
    "check_conjecture",
    "check_filtration",
    "claim",
    "generators",
    "search",
    "shrink",
    "stretched_swap",
]
