(** A program that computes the harmonic chain barcode. Statements.v says what is proved of it.

    To trust its answers, you need only [coef] and [entry], which say what an input means.

    It stacks the boundary of each p-cell on top of its coboundary, and reduces these columns from left to
    right until their first rows differ. The column of σ is then the image of a chain z(σ) that ends with σ.
    If its first row is a face, z(σ) is no cycle. If it is the coface τ, z(σ) has the span [σ, τ).
    If the column is 0, the span is endless.

    The proof is in Reduction.v, Columns.v, ReducedBasis.v and Correctness.v, in that order. Validity.v is
    about [valid], and Triangle.v runs the program inside Coq. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.

Section Program.
Local Open Scope Z_scope.

(** A sparse vector is a list of pairs (row, coefficient). Repeated rows add up. *)
Definition vector := seq (Z * Z).

Fixpoint coef (v : vector) (k : Z) : Z :=
  if v is (j, a) :: v' then if j =? k then a + coef v' k else coef v' k else 0.

(** The input lists the cells in the order of their values. The faces of a cell are places in that list,
    counted from 0. Its weight is over/under, and its level stands for its value: only the order matters. *)
Record entry := Entry { degree : nat; level : Z; faces : vector; over : Z; under : Z }.

Definition push (k a : Z) (v : vector) : vector := if a =? 0 then v else (k, a) :: v.

Fixpoint sparse (k : Z) (dense : seq Z) : vector :=
  if dense is a :: rest then push k a (sparse (k + 1) rest) else [::].

Definition scaled (c : Z) (v : vector) : vector := [seq (e.1, c * e.2) | e <- v].

Fixpoint summed (u : vector) : vector -> vector :=
  if u is (j, a) :: u' then
    fix with_u v :=
      if v is (k, b) :: v' then
        match j ?= k with
        | Lt => (j, a) :: summed u' v
        | Eq => push j (a + b) (summed u' v')
        | Gt => (k, b) :: with_u v'
        end
      else u
  else id.

(** Dividing by the common factor keeps the integers short. *)
Definition content (v : vector) : Z := foldr (fun e g => Z.gcd e.2 g) 0 v.
Definition primitive (v : vector) : vector :=
  let g := content v in if g <=? 1 then v else [seq (e.1, e.2 / g) | e <- v].

(** If v has the same first row as u, cancel that row. *)
Definition eliminate (v u : vector) : vector :=
  match v, u with
  | (k, b) :: v', (j, a) :: u' => if j =? k then primitive (summed (scaled a v') (scaled (- b) u')) else v
  | _, _ => v
  end.

(** The finished columns are kept in the order of their first rows, so one pass reduces a new column. *)
Definition top (v : vector) : Z := if v is (k, _) :: _ then k else -1.
Definition higher (u v : vector) : bool := top u <=? top v.

Fixpoint sweep (finished columns : seq vector) : seq vector :=
  if columns is v :: rest then
    let w := foldl eliminate v finished in w :: sweep (merge higher [:: w] finished) rest
  else [::].

(** With n cells, the rows below n have the boundary of a cell, and the next n have its coboundary.
    The column is that of the cell times [over], and so it is in integers. [cofaces] has the boundary of
    each of the n cells, or 0 for a cell whose row is left out. *)
Definition column (cofaces : seq vector) (places : seq Z) (p : nat) (i : Z) (e : entry) : vector :=
  if eqn (degree e) p then
    sparse 0 ([seq over e * coef (faces e) j | j <- places] ++ [seq under e * coef c i | c <- cofaces])
  else [::].

Definition reduced (cells : seq entry) (cofaces : seq vector) (p : nat) : seq vector :=
  let places := map Z.of_nat (iota 0 (size cells)) in
  sweep [::] [seq column cofaces places p c.1 c.2 | c <- zip places cells].

(** A cell is negative if its boundary is no combination of earlier ones. No other can end a bar, so the
    rows of the others are left out. The same reduction finds the negative cells, if it has no cofaces. *)
Definition negative_boundaries (cells : seq entry) (p : nat) : seq vector :=
  let columns := reduced cells [seq [::] | _ <- cells] p in
  [seq if nilp c.2 then [::] else faces c.1 | c <- zip cells columns].

Definition entry_at (cells : seq entry) (i : Z) : entry := nth (Entry 0 0 [::] 1 1) cells (Z.to_nat i).

(** A bar is a pair of levels, with [None] for an endless bar. *)
Definition bar_of (cells : seq entry) (p : nat) (e : entry) (w : vector) : option (Z * option Z) :=
  if ~~ eqn (degree e) p then None else
  if w is (k, _) :: _ then
    let i := k - Z.of_nat (size cells) in
    if i <? 0 then None else
    let death := level (entry_at cells i) in if level e <? death then Some (level e, Some death) else None
  else Some (level e, None).

Definition harmonic_bars (cells : seq entry) (p : nat) : seq (Z * option Z) :=
  pmap (fun c => bar_of cells p c.1 c.2) (zip cells (reduced cells (negative_boundaries cells p.+1) p)).

(** Is the list a filtered complex with weights? *)
Definition second_boundary (cells : seq entry) (v : vector) : vector :=
  flatten [seq scaled t.2 (faces (entry_at cells t.1)) | t <- v].

Definition may_be_face (cells : seq entry) (e : entry) (j : Z) : bool :=
  let c := entry_at cells j in
  [&& 0 <=? j, j <? Z.of_nat (size cells), eqn (degree e) (degree c).+1 & level c <=? level e].

Definition valid_entry (cells : seq entry) (e : entry) : bool :=
  [&& 0 <? over e, 0 <? under e, all (fun t => may_be_face cells e t.1) (faces e)
    & let v := second_boundary cells (faces e) in all (fun t => coef v t.1 =? 0) v].

Definition valid (cells : seq entry) : bool :=
  sorted Z.leb (map level cells) && all (valid_entry cells) cells.
End Program.
