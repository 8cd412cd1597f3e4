(** Lemma 1: each homology class has exactly one harmonic cycle. Those cycles are the kernel of Δ. *)
From mathcomp Require Import all_ssreflect all_algebra.
From Harmonic Require Import Statements Flags.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Hodge.
Variables (R : realFieldType) (K : complex R).
Implicit Types (x y z c : chain K).

Lemma inner_sym x y : inner x y = inner y x.
Proof. by apply: eq_bigr => σ _; rewrite (mulrC (x σ)). Qed.

Lemma inner_comb (a : R) x y z : inner (a *: x + y) z = a * inner x z + inner y z.
Proof. by rewrite mulr_sumr -big_split; apply: eq_bigr => σ _; rewrite combE !mulrDl !mulrA. Qed.

Lemma inner0 z : inner 0 z = 0.
Proof. by apply: big1 => σ _; rewrite ffunE !mul0r. Qed.

(** This is where the weights must be positive. *)
Lemma inner_definite x : inner x x = 0 -> x = 0.
Proof.
move=> /psumr_eq0P zero; apply/ffunP => σ; apply/eqP; rewrite ffunE.
have /eqP : x σ * x σ / weight σ = 0.
  by apply: zero => // ρ _; rewrite divr_ge0 ?(ltW (weight_positive ρ)) // -expr2 sqr_ge0.
by rewrite !mulf_eq0 invr_eq0 (negPf (weight_neq0 σ)) orbF orbb.
Qed.

Lemma boundary_twice c : boundary (boundary c) = 0.
Proof.
apply/ffunP => ρ; rewrite !ffunE; under eq_bigr do rewrite ffunE mulr_suml.
rewrite exchange_big big1 //= => τ _; under eq_bigr do rewrite -mulrA.
by rewrite -mulr_sumr boundary_of_boundary mulr0.
Qed.

Lemma boundary_support c σ : boundary c σ != 0 -> exists2 τ, c τ != 0 & incidence τ σ != 0.
Proof. by rewrite ffunE => /sum_support[τ _]; rewrite mulf_eq0 => /norP[]; exists τ. Qed.

Lemma orthogonal_to_cells (T : seq (cell K)) z c : (forall τ, c τ != 0 -> τ \in T) ->
  (forall τ, τ \in T -> inner z (boundary (single τ)) = 0) -> inner z (boundary c) = 0.
Proof.
move=> cT zT; rewrite adjoint; apply: big1 => τ _.
have [->|/cT/zT] := eqVneq (c τ) 0; first by rewrite mulr0 mul0r.
by rewrite adjoint inner_single mulrAC => ->; rewrite mul0r.
Qed.

(** Gram and Schmidt: z less some boundary of the cells T is orthogonal to the boundaries of all of them. *)
Lemma projection (T : seq (cell K)) z : exists2 c : chain K, (forall τ, c τ != 0 -> τ \in T) &
  forall τ, τ \in T -> inner (z - boundary c) (boundary (single τ)) = 0.
Proof.
elim: T z => [|τ T IH] z; first by exists 0 => // τ; rewrite ffunE eqxx.
have [[c cT zT] [d dT uT]] := (IH z, IH (boundary (single τ))).
set y := z - _ in zT; set u := _ - boundary d in uT; set b := boundary (single τ) in u uT *.
have ub : inner u b = inner u u.
  rewrite {3}/u [RHS]inner_sym addrC -scaleN1r inner_comb !(inner_sym _ u).
  by rewrite (orthogonal_to_cells dT uT) mulr0 add0r.
pose a := inner y b / inner u u; exists (a *: (- 1 *: d + single τ) + c) => ρ.
  rewrite inE => /comb_support[/comb_support[/dT->|]|/cT->]; rewrite ?orbT //.
  by rewrite single_support => ->.
have -> : z - boundary (a *: (- 1 *: d + single τ) + c) = - a *: u + y.
  by rewrite 2!boundary_linear scaleN1r scaleNr opprD addrCA (addrC (- boundary d)).
rewrite inner_comb => /predU1P[->|ρT]; last by rewrite zT // uT // mulr0 addr0.
have [/inner_definite u0|nonzero] := eqVneq (inner u u) 0; last by rewrite ub mulNr divfK // addNr.
by rewrite u0 inner0 mulr0 add0r -/b (subr0_eq u0) (orthogonal_to_cells dT zT).
Qed.
End Hodge.

Theorem harmonic_class_proof (R : realFieldType) (N : R) : harmonic_class N.
Proof.
move=> K f p t z cycle.
have [c cofaces orth] := projection [seq τ <- enum (cell K) | (f τ <= t) && (dim τ == p + 1)%N] z.
have [early degree] : present f t c /\ of_degree (p + 1) c.
  by split=> τ /cofaces; rewrite mem_filter => /andP[/andP[? /eqP]].
have cycle_h : cycle_at f p t (z - boundary c).
  rewrite addrC -scaleN1r; apply: (cycle_at_subspace f p t).2 cycle; split; first split.
  - by move=> σ /boundary_support[τ /degree dτ /face_dimension]; rewrite dτ => /addIn.
  - exact: boundary_twice.
  by move=> σ /boundary_support[τ /early τt /(faces_first f)/le_trans]; apply.
have zero : cocycle_at f t (z - boundary c).
  move=> τ τt; have [dτ|other] := eqVneq (dim τ) (p + 1)%N.
    have := orth τ; rewrite mem_filter mem_enum τt dτ eqxx adjoint inner_single => /(_ isT)/eqP.
    by rewrite mulf_eq0 invr_eq0 (negPf (weight_neq0 τ)) orbF => /eqP.
  apply: contraNeq other; rewrite ffunE mulf_eq0 => /norP[_ /sum_support[σ _]].
  by rewrite !mulf_eq0 => /norP[/norP[/cycle_h.1.1 <- /face_dimension->]].
exists (z - boundary c); split=> [|h [[_ zero_h] [d early_d zh]]].
  by split; [split | exists c; rewrite ?subrK].
have difference : - 1 *: h + (z - boundary c) = boundary (- 1 *: c + d).
  by rewrite linearP /= !scaleN1r zh -addrA addKr addrC.
apply/subr0_eq/inner_definite; rewrite [_ - h]addrC -[- h]scaleN1r {2}difference.
have /orthogonalP := (cocycle_subspace f t).2 (- 1) _ _ zero_h zero; apply.
exact: (supported_subspace _).2.
Qed.

Section Laplacian.
Variables (R : realFieldType) (N : R) (K : complex R) (f : filtration N K) (t : R).
Implicit Types (x y z : chain K).

Lemma inner_ge0 x : 0 <= inner x x.
Proof. by apply: sumr_ge0 => σ _; rewrite divr_ge0 ?(ltW (weight_positive σ)) // -expr2 sqr_ge0. Qed.

Lemma coboundary_at_present x : present f t (coboundary_at f t x).
Proof. by move=> τ; rewrite ffunE; case: ifP; rewrite ?eqxx. Qed.

(** On the chains of K_t, its own δ is the adjoint of ∂. *)
Lemma adjoint_at x y : present f t y -> inner (coboundary_at f t x) y = inner x (boundary y).
Proof.
move=> early; rewrite adjoint; apply: eq_bigr => τ _; rewrite [coboundary_at _ _ _ _]ffunE.
by have [->|/early->] := eqVneq (y τ) 0; rewrite ?mulr0.
Qed.

Lemma coboundary_at_eq0 z : coboundary_at f t z = 0 <-> cocycle_at f t z.
Proof.
split=> [/ffunP zero τ early|zero]; first by have := zero τ; rewrite ffunE early [RHS]ffunE.
by apply/ffunP => τ; rewrite ffunE [RHS]ffunE; case: ifP => // /zero.
Qed.

(** ⟨Δz, z⟩ = ‖δz‖² + ‖∂z‖². *)
Lemma energy z (up := coboundary_at f t z) : present f t z ->
  inner (laplacian f t z) z = inner up up + inner (boundary z) (boundary z).
Proof.
move=> early; rewrite /laplacian -[X in X + coboundary_at _ _ _]scale1r inner_comb mul1r.
by rewrite (adjoint_at _ early) inner_sym (adjoint_at z (@coboundary_at_present z)).
Qed.
End Laplacian.

Theorem laplacian_kernel_proof (R : realFieldType) (N : R) : laplacian_kernel N.
Proof.
move=> K f p t z degree early; split=> [zero|[[[_ closed] _] /coboundary_at_eq0 coclosed]].
  have /esym/eqP := energy early; rewrite zero inner0 paddr_eq0 ?inner_ge0 //.
  by case/andP=> /eqP/inner_definite/coboundary_at_eq0 ? /eqP/inner_definite.
rewrite /laplacian closed coclosed linear0 add0r; apply/coboundary_at_eq0.
exact: (cocycle_subspace f t).1.
Qed.
