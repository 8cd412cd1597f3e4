(** The program, run inside Coq on the filled triangle of Example.v. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra zify ssrZ.
From Harmonic Require Import Program Statements Correctness Validity.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Local Open Scope ring_scope.

Section Triangle.
Local Open Scope Z_scope.
Definition triangle_cells : seq entry :=
  [:: Entry 0 0 [::] 1 1; Entry 0 1 [::] 2 1; Entry 0 2 [::] 1 1;
      Entry 1 3 [:: (0, -1); (1, 1)] 1 1; Entry 1 4 [:: (1, -1); (2, 1)] 1 1; Entry 1 5 [:: (0, -1); (2, 1)] 1 1;
      Entry 2 6 [:: (3, 1); (4, 1); (5, -1)] 1 1].

Example triangle_bars : [/\ valid triangle_cells,
  harmonic_bars triangle_cells 0 = [:: (0, Some 3); (1, Some 4); (2, None)]
  & harmonic_bars triangle_cells 1 = [:: (5, Some 6)]].
Proof. by vm_compute. Qed.
End Triangle.

(** The two claims together: the hypotheses can be met, and running the program is a proof. *)
Example triangle_barcode : exists K (f : filtration (100 : rat) K) order entry_of,
  describes (in_R _) triangle_cells f order entry_of /\ barcode f 0 [:: (0, 3); (1, 4); (2, 100)].
Proof.
have [ok bars_0 _] := triangle_bars.
have [||K [f [order [entry_of D]]]] := @valid_input_proof _ (100 : rat) (in_R _) _ ok.
- by apply/allP; vm_compute.
- by move=> a b _ _; rewrite ltr_int; lia.
by exists K, f, order, entry_of; split; last by have := program_proof 0%N D; rewrite bars_0.
Qed.
