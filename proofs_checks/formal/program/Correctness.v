(** The first coface of a chain is negative. So the rows that the program keeps are enough, and its bars
    are the barcode. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra zify ssrZ.
From Harmonic Require Import Program Statements Flags ReducedBasis Columns.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Local Open Scope ring_scope.

Section Correctness.
Variables (R : realFieldType) (N : R) (time : Z -> R) (K : complex R) (f : filtration N K).
Variables (order : seq (cell K)) (entry_of : cell K -> entry) (p : nat).
Let cells := map entry_of order.
Hypothesis D : describes time cells f order entry_of.
Let place σ := index σ order.

(** If τ is the last cell of a cycle y, then ⟨δx, y⟩ = ⟨x, ∂y⟩ = 0. So τ is not the first cell of δx. *)
Lemma first_is_not_last (x y : chain K) τ :
  is_first place (coboundary x) τ -> is_last place y τ -> boundary y != 0.
Proof.
move=> [xτ first] [yτ last]; apply/eqP => closed.
have /eqP : inner (coboundary x) y = 0.
  by rewrite -adjoint closed; apply: big1 => σ _; rewrite ffunE mulr0 mul0r.
rewrite /inner (bigD1 τ) //= big1 => [|ρ].
  by rewrite addr0; apply/negP; rewrite !mulf_neq0 ?invr_eq0 ?weight_neq0.
apply: contraNeq; rewrite 2!mulf_eq0 => /norP[/norP[/first after /last before] _].
by apply/eqP/(listed D).1/eqP; rewrite eqn_leq before.
Qed.

Lemma coface_degree (x : chain K) τ : of_degree p x -> coboundary x τ != 0 -> dim τ = p.+1.
Proof.
move=> px; rewrite ffunE mulf_eq0 => /norP[_ /sum_support[σ _]].
by rewrite !mulf_eq0 => /norP[/norP[/px <- /face_dimension->]]; rewrite addn1.
Qed.

Let negative τ := ~~ nilp (final order entry_of p.+1 pred0 τ).

Lemma negative_boundariesE : negative_boundaries cells p.+1 = kept_boundaries order entry_of negative.
Proof.
rewrite /negative_boundaries -map_comp (finalE p.+1 D pred0) zip_map -map_comp.
by apply: eq_map => τ; rewrite /= if_neg.
Qed.

Lemma correct : barcode f p (map (timed N time) (harmonic_bars cells p)).
Proof.
rewrite /harmonic_bars negative_boundariesE; apply: (bars_of_columns D) => x τ px first.
apply/nilP => /(zero_column D (coface_degree px first.1))[y /(first_is_not_last first) + closed].
by rewrite closed eqxx.
Qed.
End Correctness.

Theorem program_proof (R : realFieldType) (N : R) time : program N time.
Proof. by move=> cells K f order entry_of p D; move: (D); rewrite (the_entries D); apply: correct. Qed.
