"""Complete proofs, a file for each of those in `PROOFS`.

`proof` says what a proof is made of: each step has its text, and a function that checks it on an instance.
`instances` has the default instances, and `path` the filtrations between two others.
"""

from exacthcb.teaching.content.proofs import (
    box_lemma,
    general_stability,
    greedy,
    instability,
    stability,
    uniqueness,
    wasserstein,
)

PROOFS = {
    "uniqueness": uniqueness.PROOF,
    "greedy-invariant": greedy.PROOF,
    "box-lemma": box_lemma.PROOF,
    "stability": stability.PROOF,
    "stability-wasserstein": wasserstein.PROOF,
    "stability-in-general": general_stability.PROOF,
    "first-attempt-unstable": instability.PROOF,
}
