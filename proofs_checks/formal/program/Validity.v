(** An input that passes the test [valid] describes a filtration. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra zify ssrZ.
From Harmonic Require Import Program Statements Reduction Columns.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Local Open Scope ring_scope.

Lemma coef_cat u v k : coef (u ++ v) k = Z.add (coef u k) (coef v k).
Proof. by elim: u => // -[j a] u IH; rewrite cat_cons !coef_cons IH; lia. Qed.

Lemma coef_listed (P : pred Z) v k : all (fun t => P t.1) v -> coef v k <> Z0 -> P k.
Proof. by elim: v => //= -[j a] v IH /andP[Pj /IH]; case: Z.eqb_spec => // <-. Qed.

Section Existence.
Variables (R : realFieldType) (N : R) (time : Z -> R) (cells : seq entry).
Hypothesis is_valid : valid cells.
Hypothesis range : {in map level cells, forall a, 0 <= time a < N}.
Hypothesis increasing : {in map level cells &, forall a b, Z.ltb a b -> time a < time b}.
Let n := size cells.
Let blank := Entry 0 Z0 [::] (Zpos 1) (Zpos 1).
Let entry_of (σ : 'I_n) := nth blank cells σ.
Let incidences (τ σ : 'I_n) := in_R R (coef (faces (entry_of τ)) (Z.of_nat σ)).
Let values σ := time (level (entry_of σ)).

Lemma entry_valid σ : valid_entry cells (entry_of σ).
Proof. by case/andP: is_valid => _ /(all_nthP blank); apply. Qed.

Lemma level_listed σ : level (entry_of σ) \in map level cells.
Proof. by rewrite -(nth_map blank Z0) // mem_nth ?size_map. Qed.

Lemma values_lt σ τ : (values σ < values τ) = Z.ltb (level (entry_of σ)) (level (entry_of τ)).
Proof.
have up ρ ρ' := increasing (level_listed ρ) (level_listed ρ'); rewrite /values.
case: (Z.compare_spec (level (entry_of σ)) (level (entry_of τ))) => [->|lt|gt]; first by rewrite ltxx; lia.
  by rewrite up; lia.
by rewrite lt_gtF ?up; lia.
Qed.

Lemma face_valid τ σ : incidences τ σ != 0 ->
  degree (entry_of τ) = (degree (entry_of σ) + 1)%N /\ values σ <= values τ.
Proof.
rewrite in_R_eq0 => /Z.eqb_spec used; case/and4P: (entry_valid τ) => _ _ /coef_listed/(_ used) + _.
by rewrite /may_be_face leNgt values_lt /entry_at Nat2Z.id -/blank -/(entry_of σ) eqnE; lia.
Qed.

Lemma second_boundaryE v (ρ : 'I_n) : all (fun t => Z.leb Z0 t.1 && Z.ltb t.1 (Z.of_nat n)) v ->
  \sum_(σ < n) in_R R (coef v (Z.of_nat σ)) * incidences σ ρ =
  in_R R (coef (second_boundary cells v) (Z.of_nat ρ)).
Proof.
elim: v => [_|[j a] v IH /andP[inside /IH {}IH]]; first by apply: big1 => σ _; apply: mul0r.
under eq_bigr do rewrite coef_cons in_RD mulrDl.
rewrite big_split IH [in RHS]coef_cat in_RD coef_scaled in_RM; congr (_ + _).
have lt : (Z.to_nat j < n)%N by move: inside => /=; lia.
rewrite (bigD1 (Ordinal lt)) // big1 => [|σ].
  by rewrite /= addr0; case: Z.eqb_spec => //; move: inside => /=; lia.
by rewrite -val_eqE /=; case: Z.eqb_spec => [|_ _]; [lia | apply: mul0r].
Qed.

Lemma twice τ ρ : \sum_σ incidences τ σ * incidences σ ρ = 0.
Proof.
case/and4P: (entry_valid τ) => _ _ inside /= zero; rewrite second_boundaryE.
  apply/eqP; rewrite in_R_eq0; case: Z.eqb_spec => // used.
  by have /Z.eqb_spec := @coef_listed (fun k => Z.eqb (coef _ k) Z0) _ _ zero used.
by apply: sub_all inside => t /and3P[-> ->].
Qed.

Lemma heavy σ : 0 < in_R R (over (entry_of σ)) / in_R R (under (entry_of σ)).
Proof. by case/and3P: (entry_valid σ) => ? ? _; rewrite divr_gt0 ?in_R_gt0. Qed.

Definition the_complex :=
  @Build_complex R [finType of 'I_n] _ _ _ (fun τ σ face => (face_valid face).1) twice heavy.
Definition the_filtration := @Build_filtration R N the_complex values
  (fun σ => range (level_listed σ)) (fun τ σ face => (face_valid face).2).

Lemma described : describes time cells the_filtration (enum 'I_n) entry_of.
Proof.
split=> //= [||τ σ|σ τ|σ τ]; rewrite ?index_enum_ord //.
- by split=> [|σ]; rewrite ?enum_uniq ?mem_enum.
- by rewrite (map_comp _ val) val_enum_ord map_nth_iota0 ?take_size.
- exact: values_lt.
have transitive : transitive Z.leb by move=> ? ? ?; lia.
case/andP: is_valid => /(sorted_leq_nth transitive Z.leb_refl Z0) + _ => /(_ σ τ) + στ.
rewrite !inE size_map !ltn_ord !(nth_map blank) // leNgt values_lt /entry_of => /(_ isT isT στ); lia.
Qed.
End Existence.

Theorem valid_input_proof (R : realFieldType) (N : R) time : valid_input N time.
Proof. by move=> cells ok range up; do 4 eexists; apply: (described ok range up). Qed.
