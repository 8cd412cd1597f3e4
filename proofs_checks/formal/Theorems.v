(** Each statement of Statements.v, for every ordered field R and every N, with the file of its proof. *)
From mathcomp Require Import all_ssreflect all_algebra.
From Harmonic Require Statements Flags Hodge Uniqueness Stability Wasserstein Certificate Correctness Validity.

Section Theorems.
Variables (R : realFieldType) (N : R).

Theorem two_flags : Statements.two_flags N.
Proof. exact: Flags.two_flags_proof. Qed.

Theorem laplacian_kernel : Statements.laplacian_kernel N.
Proof. exact: Hodge.laplacian_kernel_proof. Qed.

Theorem harmonic_class : Statements.harmonic_class N.
Proof. exact: Hodge.harmonic_class_proof. Qed.

Theorem span_is_harmonic_time : Statements.span_is_harmonic_time N.
Proof. exact: Flags.span_is_harmonic_time_proof. Qed.

Theorem adapted_basis : Statements.adapted_basis N.
Proof. exact: Uniqueness.adapted_basis_proof. Qed.

Theorem uniqueness : Statements.uniqueness N.
Proof. exact: Uniqueness.uniqueness_proof. Qed.

Theorem uniqueness_by_total_length : Statements.uniqueness_by_total_length N.
Proof. exact: Uniqueness.uniqueness_by_total_length_proof. Qed.

Theorem rank_formula : Statements.rank_formula N.
Proof. exact: Uniqueness.rank_formula_proof. Qed.

Theorem bars_from_ranks : Statements.bars_from_ranks N.
Proof. exact: Uniqueness.bars_from_ranks_proof. Qed.

Theorem greedy_step : Statements.greedy_step N.
Proof. exact: Uniqueness.greedy_step_proof. Qed.

Theorem box_lemma : Statements.box_lemma N.
Proof. exact: Stability.box_lemma_proof. Qed.

Theorem stability_in_general : Statements.stability_in_general N.
Proof. exact: Stability.stability_in_general_proof. Qed.

Theorem inclusions_preserve : Statements.inclusions_preserve N.
Proof. exact: Stability.inclusions_preserve_proof. Qed.

Theorem stability : Statements.stability N.
Proof. exact: Stability.stability_proof. Qed.

Theorem wasserstein_stability : Statements.wasserstein_stability N.
Proof. exact: Wasserstein.wasserstein_stability_proof. Qed.

Theorem certificate : Statements.certificate N.
Proof. exact: Certificate.certificate_proof. Qed.

Theorem certificate_ends : Statements.certificate_ends N.
Proof. exact: Certificate.certificate_ends_proof. Qed.

Theorem program time : Statements.program N time.
Proof. exact: Correctness.program_proof. Qed.

Theorem valid_input time : Statements.valid_input N time.
Proof. exact: Validity.valid_input_proof. Qed.
End Theorems.
