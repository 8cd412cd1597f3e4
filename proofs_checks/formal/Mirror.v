(** The stability theorem, applied to an interleaving that is not the identity.

    The triangle of Example.v has a mirror, which exchanges a and c. H is the mirror image of G.

      cell        a   b   c   ab   bc   ac   abc
      its image   c   b   a   -bc  -ab  -ac  -abc
      value in F  0   1   2   3    4    5    6
      value in H  2   1   0   3    4    5    7

    The vertex a is born 2 later in H than in F, so the identity is no 1-interleaving. The mirror is one. *)
From mathcomp Require Import all_ssreflect all_algebra.
From Harmonic Require Import Statements Flags Example.
From Harmonic Require Theorems.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** ** A reflection of any complex *)

Section Reflection.
Variables (R : realFieldType) (N : R) (K : complex R) (image : cell K -> cell K) (sign : cell K -> R).
Hypothesis twice : involutive image.
Hypothesis signs : forall σ, sign σ * sign (image σ) = 1.
Hypothesis same_dim : forall σ, dim (image σ) = dim σ.
Hypothesis same_weight : forall σ, weight (image σ) = weight σ.
Hypothesis same_faces : forall τ σ, sign τ * incidence τ σ = sign σ * incidence (image τ) (image σ).
Hypothesis same_cofaces : forall τ σ, sign σ * incidence τ σ = sign τ * incidence (image τ) (image σ).

Definition reflection (x : chain K) : chain K := [ffun σ => sign σ * x (image σ)].

Lemma reflection_support x σ : reflection x σ != 0 -> x (image σ) != 0.
Proof. by rewrite ffunE mulf_eq0 => /norP[]. Qed.

Lemma reflection_twice x : reflection (reflection x) = x.
Proof. by apply/ffunP => σ; rewrite !ffunE twice mulrA signs mul1r. Qed.

Lemma reflection_boundary x : boundary (reflection x) = reflection (boundary x).
Proof.
apply/ffunP => σ; rewrite !ffunE mulr_sumr [RHS](reindex_inj (inv_inj twice)); apply: eq_bigr => τ _.
by rewrite ffunE mulrAC same_faces mulrAC mulrA.
Qed.

Lemma reflection_coboundary x τ : coboundary (reflection x) τ = sign τ * coboundary x (image τ).
Proof.
rewrite !ffunE same_weight mulrCA; congr (_ * _).
rewrite mulr_sumr [RHS](reindex_inj (inv_inj twice)); apply: eq_bigr => σ _.
by rewrite ffunE same_weight (mulrAC (sign σ)) same_cofaces (mulrAC (sign τ)) !mulrA.
Qed.

Section OneDirection.
Variables (ε : R) (f g : filtration N K).
Hypothesis near : forall σ, `|g σ - f (image σ)| <= ε.

Lemma reflection_within : chain_map_within ε f g reflection.
Proof.
split=> [a x y||p x px σ /reflection_support/px|t x early σ /reflection_support/early σt].
- by apply/ffunP => σ; rewrite combE ![reflection _ _]ffunE combE mulrDr mulrCA.
- exact: reflection_boundary.
- by rewrite same_dim.
by apply: le_trans (ler_distl_addr (near σ)) _; rewrite ler_add2r.
Qed.

Lemma reflection_preserves p : preserving ε f g p reflection.
Proof.
move=> α ρ z long _ zero τ early; rewrite reflection_coboundary zero ?mulr0 //.
apply: le_trans (ler_distlC_addr (near τ)) _; apply: le_trans (ler_add early (lexx ε)) _.
by rewrite -addrA ler_add2l.
Qed.
End OneDirection.

Lemma reflection_interleaves ε (f g : filtration N K) p : 0 <= ε ->
  (forall σ, `|g σ - f (image σ)| <= ε) -> harmonic_interleaving ε f g p reflection reflection.
Proof.
move=> positive near; have back σ : `|f σ - g (image σ)| <= ε by rewrite distrC -{2}[σ]twice.
by split=> //; split; by [apply: reflection_within | apply: reflection_twice | apply: reflection_preserves].
Qed.
End Reflection.

(** ** The mirror of the triangle *)

Definition images := nth 0%N [:: 2; 1; 0; 4; 3; 5; 6]%N.
Definition signs := at_cell [:: 1; 1; 1; -1; -1; -1; -1].
Definition values_H := at_cell [:: 2; 1; 0; 3; 4; 5; 7].
Definition H := @filtered values_H isT isT.

Definition image (σ : 'I_7) : 'I_7 := Ordinal (@everyP (fun σ => images σ < 7)%N isT σ).
Definition mirror : chain triangle -> chain triangle := @reflection _ triangle image (fun σ : 'I_7 => signs σ).

Example mirrored p : harmonic_interleaving 1 F H p mirror mirror.
Proof.
apply: reflection_interleaves => [σ|σ|σ|σ|τ σ|τ σ|//|σ].
- by apply/val_inj/eqP/(@everyP (fun σ => images (images σ) == σ)); vm_compute.
- by apply/eqP/(@everyP (fun σ => signs σ * signs (images σ) == 1)); vm_compute.
- by apply/eqP/(@everyP (fun σ => dims (images σ) == dims σ)); vm_compute.
- by apply/eqP/(@everyP (fun σ => weights (images σ) == weights σ)); vm_compute.
- apply/eqP/(@every_pair (fun τ σ => signs τ * incidences τ σ == signs σ * incidences (images τ) (images σ))).
  by vm_compute.
- apply/eqP/(@every_pair (fun τ σ => signs σ * incidences τ σ == signs τ * incidences (images τ) (images σ))).
  by vm_compute.
by apply: (@everyP (fun σ => `|values_H σ - values_F (images σ)| <= 1)); vm_compute.
Qed.

Example identity_is_too_slow p : ~ harmonic_interleaving 1 F H p id id.
Proof.
case=> _ [[_ _ _ /(_ 0 (@single _ triangle ord0)) within] _] _ _.
have /within/(_ ord0) : present F 0 (@single _ triangle ord0) by move=> σ; rewrite single_support => /eqP->.
by rewrite single_support eqxx => /(_ isT); vm_compute.
Qed.

(** Theorem 4 alone would give the bound 2. *)
Example stable_under_the_mirror : exists2 C, barcode H 0 C & matched 1 bars_0 C.
Proof.
have [[C bC] _] := Theorems.uniqueness _ _ _ H 0%N; exists C => //.
exact: Theorems.stability_in_general (mirrored 0) barcode_in_degree_0 bC.
Qed.
