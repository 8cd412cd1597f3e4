"""The two things that every file here asks of `exacthcb.verify`."""

from hypothesis import given

from exacthcb import verify
from exacthcb.sampling import strategies


def holds(id, strategy=None):
    """Hypothesis looks for a counterexample, and must meet the hypothesis at least once."""
    claim, verdicts = verify.claim(id), []

    usual = strategies.pairs_within() if claim.paired else strategies.filtrations()

    @given(usual if strategy is None else strategy)
    def no_counterexample(drawn):
        outcome = claim(*drawn) if claim.paired else claim(drawn)
        assert outcome.verdict != "refuted", outcome.reason
        verdicts.append(outcome.verdict)

    no_counterexample()
    return "holds" in verdicts


def refuted(id, *filtrations):
    """The reason why these filtrations refute the claim, or "" if they do not."""
    return verify.claim(id)(*filtrations).reason
