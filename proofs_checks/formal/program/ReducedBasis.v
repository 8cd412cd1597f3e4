(** A basis of the chains whose boundaries and coboundaries are reduced gives the barcode.

    Boundaries with different first cells cannot cancel, so the cycles in this basis are a basis of all
    cycles. No rank has to be computed, and the theorem [certificate] applies. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra zify ssrZ.
From Harmonic Require Import Statements Flags Certificate.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Local Open Scope ring_scope.

Section ReducedBasis.
Variables (R : realFieldType) (N : R) (K : complex R) (f : filtration N K) (p : nat).
Variables (place : cell K -> nat) (z : cell K -> chain K) (order : seq (cell K)).

Definition is_first (x : chain K) ρ := x ρ != 0 /\ forall ρ', x ρ' != 0 -> (place ρ <= place ρ')%N.

(** Each p-cell σ has a chain z(σ) that ends with it. Their boundaries have different first cells, and so
    have the coboundaries of those that are cycles. *)
Hypotheses (listed : listed_in_order f place) (once : uniq order) (every : forall σ, σ \in order).
Hypothesis ends : forall σ, dim σ = p -> of_degree p (z σ) /\ is_last place (z σ) σ.
Hypothesis first_faces : forall σ τ ρ, dim σ = p -> dim τ = p ->
  is_first (boundary (z σ)) ρ -> is_first (boundary (z τ)) ρ -> σ = τ.
Hypothesis first_cofaces : forall σ τ ρ, dim σ = p -> dim τ = p -> boundary (z σ) = 0 -> boundary (z τ) = 0 ->
  is_first (coboundary (z σ)) ρ -> is_first (coboundary (z τ)) ρ -> σ = τ.

Definition positive_cell σ := (dim σ == p) && (boundary (z σ) == 0).
Let X := map z (filter positive_cell order).

Lemma last_is_own σ ρ : dim σ = p -> is_last place (z σ) ρ -> ρ = σ.
Proof.
by move=> /ends[_ [zσ before]] [zρ after]; apply/listed.1/eqP; rewrite eqn_leq before // after.
Qed.

Lemma triangular x : of_degree p x -> exists c : cell K -> R, x = \sum_(σ | dim σ == p) c σ *: z σ.
Proof.
have [m] : exists m, forall σ, x σ != 0 -> (place σ < m)%N.
  by exists (\max_σ place σ).+1 => σ _; rewrite ltnS leq_bigmax.
elim: m x => [|m IH] x below px.
  exists (fun=> 0); rewrite big1 => [|σ _]; last exact: scale0r.
  by apply/eqP/contraT => /chain_support[σ /below].
have [σ /andP[xσ /eqP σm]|none] := pickP (fun σ => (x σ != 0) && (place σ == m)); last first.
  by apply: IH px => σ xσ; have := none σ; rewrite /= xσ ltn_neqAle -ltnS below // => /= ->.
have [pz [zσ before]] := ends (px _ xσ); pose a : R := x σ / z σ σ.
have [||c rest] := IH (- a *: z σ + x); first 2 last.
- exists (fun ρ => (if ρ == σ then a else 0) + c ρ); under eq_bigr do rewrite scalerDl.
  rewrite big_split /= -rest (bigD1 σ) ?px //= eqxx big1 => [|ρ /andP[_ /negPf->]]; last exact: scale0r.
  by rewrite addr0 scaleNr addNKr.
- move=> ρ used; rewrite ltn_neqAle; apply/andP; split.
    by apply: contra_neq used; rewrite -σm => /listed.1->; rewrite combE mulNr divfK // addNr.
  by case/comb_support: used => [/before|/below]; rewrite ?σm.
by move=> ρ /comb_support[/pz|/px].
Qed.

(** The first cells of the other boundaries cannot cancel, so a cycle uses only the cycles among the z(σ). *)
Lemma cycles_span x : is_cycle p x -> x \in <<X>>%VS.
Proof.
case=> /triangular[c ->] closed; apply: memv_suml => σ pσ.
have [->|cσ] := eqVneq (c σ) 0; first by rewrite scale0r mem0v.
rewrite memvZ // memv_span // map_f // mem_filter every andbT /positive_cell pσ /=.
apply: contraT => /chain_support[ρ used]; pose v τ : chain K := if dim τ == p then boundary (z τ) else 0.
have [||ρ'] := @no_cancellation _ _ _ (fun ρ => - (place ρ)%:R) v c _ σ ρ cσ; first 1 last.
- by rewrite /v pσ.
- suff -> : \sum_τ c τ *: v τ = 0 by rewrite ffunE eqxx.
  rewrite -[RHS]closed linear_sum [RHS]big_mkcond; apply: eq_bigr => τ _.
  by rewrite /v linearZ; case: ifP; rewrite ?scaler0.
move=> i j τ; rewrite /v; case: (dim i =P p) => [pi|_]; last by rewrite ffunE eqxx.
case: (dim j =P p) => [pj|_ _]; last by rewrite ffunE eqxx.
move=> iτ jτ first; apply: (@first_faces _ _ τ pi pj); split=> // τ' ?.
  by rewrite -(ler_nat R) -ler_opp2 first //; left.
by rewrite -(ler_nat R) -ler_opp2 first //; right.
Qed.

Lemma none_shared_map (has : chain K -> cell K -> Prop) :
  (forall σ τ ρ, positive_cell σ -> positive_cell τ -> has (z σ) ρ -> has (z τ) ρ -> σ = τ) ->
  none_shared has X.
Proof.
move=> different [i lt_i] [j lt_j] ρ /= hi hj; apply/val_inj/eqP => /=.
rewrite size_map in lt_i lt_j; rewrite !(nth_map ρ) // in hi hj.
rewrite -(nth_uniq ρ lt_i lt_j) ?filter_uniq //; apply/eqP.
by apply: different hi hj; apply/(all_nthP ρ (filter_all _ _)).
Qed.

Theorem reduced_basis : barcode f p (bars f X).
Proof.
have cycles x : x \in X -> is_cycle p x /\ exists σ, is_last place x σ.
  case/mapP=> σ; rewrite mem_filter => /andP[/andP[/eqP/ends[? ?] /eqP ?] _] ->.
  by split; last exists σ.
have lasts : none_shared (is_last place) X.
  by apply: none_shared_map => σ τ ρ /andP[/eqP/last_is_own own _] /andP[/eqP/last_is_own own' _] /own<- /own'.
apply: (certificate_proof listed).
- move=> x /cycles[? [σ [used _]]]; split=> //.
  by apply: contra_neq used => ->; rewrite ffunE.
- split=> //; apply: none_shared_map => σ τ ρ /andP[/eqP ? /eqP ?] /andP[/eqP ? /eqP ?].
  exact: first_cofaces.
exists X => //; split=> [|x]; last first.
  by split; [apply: cycles_span | apply: span_in (cycle_subspace K p) _ => y /cycles[]].
apply/(@freeP _ _ _ (in_tuple X)) => c zero k; apply/eqP/contraT => ck.
have [_ [σ [used _]]] := cycles _ (mem_nth 0 (ltn_ord k)).
have [|ρ] := @no_cancellation _ _ _ (fun ρ => (place ρ)%:R) (fun i : 'I_(size X) => X`_i) c _ k σ ck used.
  move=> i j ρ iρ jρ latest.
  by apply: (lasts _ _ ρ); split=> // τ ?; rewrite -(ler_nat R) latest //; [left | right].
by rewrite zero ffunE eqxx.
Qed.
End ReducedBasis.
