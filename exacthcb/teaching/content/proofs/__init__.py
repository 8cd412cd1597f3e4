"""Five complete proofs. Each step is a function that checks itself on an instance and says what it found."""

from exacthcb.teaching.content.proofs import box_lemma, greedy, instability, stability, uniqueness

PROOFS = {
    "uniqueness": uniqueness.PROOF,
    "greedy-invariant": greedy.PROOF,
    "box-lemma": box_lemma.PROOF,
    "stability": stability.PROOF,
    "first-attempt-unstable": instability.PROOF,
}
