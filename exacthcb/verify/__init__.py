"""The paper's statements as exact checks, and searches for counterexamples.

`catalogue` lists the statements with their `checks`, and `hypotheses` the main ones with a hypothesis left
out. `claims` says what a check is given, and `stored` has instances that are always tried. `campaign` runs
the checks, or a user's `conjectures`, over some `scope`, and may go on by `climbing`. It keeps a `tally`, and
gives a `report` with `counterexamples`. `finding` compares two invariants.
"""

from exacthcb.sampling.shrinking import shrink
from exacthcb.verify import generators
from exacthcb.verify.campaign import check_filtration, search
from exacthcb.verify.catalogue import CATALOGUE, claim
from exacthcb.verify.checks.instability import stretched_swap
from exacthcb.verify.claims import Claim, Instance, Outcome, assume
from exacthcb.verify.conjectures import check_conjecture
from exacthcb.verify.counterexamples import Counterexample
from exacthcb.verify.finding import find_pair
from exacthcb.verify.report import Report, Result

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
    "find_pair",
    "generators",
    "search",
    "shrink",
    "stretched_swap",
]
