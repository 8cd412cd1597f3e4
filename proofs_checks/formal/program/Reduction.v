(** The reduction over the integers: it keeps the span of the columns, and ends with different first rows. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra zify ssrZ.
From Harmonic Require Import Program.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Section Reduction.
Local Open Scope Z_scope.
Implicit Types (u v w : vector) (T : seq vector).

(** The rows increase, from m on, and no coefficient is 0. *)
Fixpoint tidy (m : Z) v : bool :=
  if v is (k, a) :: v' then [&& m <=? k, ~~ (a =? 0) & tidy (k + 1) v'] else true.

Lemma tidy_from m m' v : tidy m v -> m' <= m -> tidy m' v.
Proof. by case: v => //= -[k a] v /and3P[? -> ->]; lia. Qed.

Lemma coef_above m v k : tidy m v -> k < m -> coef v k = 0.
Proof.
elim: v m => //= -[j a] v IH m /and3P[mj _ /IH zero] km.
by case: Z.eqb_spec => [|_]; [lia | apply: zero; lia].
Qed.

Lemma coef_push j a v k : coef (push j a v) k = coef ((j, a) :: v) k.
Proof. by rewrite /push; case: Z.eqb_spec => //= ->; case: ifP. Qed.

Lemma tidy_push m k a v : m <= k -> tidy (k + 1) v -> tidy m (push k a v).
Proof.
move=> mk tv; rewrite /push; case: ifP => [_|/= ->]; last by rewrite tv; lia.
by apply: tidy_from tv _; lia.
Qed.

Lemma tidy_sparse k l : tidy k (sparse k l).
Proof. by elim: l k => //= a l IH k; apply: tidy_push; [lia | apply: IH]. Qed.

Lemma coef_sparse k l i : coef (sparse k l) (k + Z.of_nat i) = nth 0 l i.
Proof.
elim: l k i => [|a l IH] k i; first by rewrite nth_nil.
rewrite [sparse _ _]/= coef_push /=; case: Z.eqb_spec => same.
  by rewrite (coef_above (tidy_sparse _ _)); [have -> : i = 0%nat by lia | ..]; rewrite /=; lia.
by case: i same => [|i _]; [lia | rewrite [RHS]/= -(IH (k + 1)); congr coef; lia].
Qed.

Lemma coef_scaled c v k : coef (scaled c v) k = c * coef v k.
Proof. by elim: v => /= [|[j a] v ->] /=; last case: ifP; lia. Qed.

Lemma tidy_scaled c m v : c <> 0 -> tidy m (scaled c v) = tidy m v.
Proof. by move=> c0; elim: v m => //= -[k a] v IH m; rewrite IH /=; congr [&& _, _ & _]; lia. Qed.

Lemma summedE j a u k b v : summed ((j, a) :: u) ((k, b) :: v) =
  match j ?= k with
  | Lt => (j, a) :: summed u ((k, b) :: v)
  | Eq => push j (a + b) (summed u v)
  | Gt => (k, b) :: summed ((j, a) :: u) v
  end.
Proof. by []. Qed.

Lemma coef_cons j a v k : coef ((j, a) :: v) k = (if j =? k then a else 0) + coef v k.
Proof. by rewrite /=; case: ifP. Qed.

Lemma coef_summed u v i : coef (summed u v) i = coef u i + coef v i.
Proof.
elim: u v => // -[j a] u IHu; elim=> [|[k b] v IHv]; first by rewrite Z.add_0_r.
rewrite summedE; case: Z.compare_spec => [<-|_|_].
- by rewrite coef_push !coef_cons IHu; case: ifP; lia.
- by rewrite coef_cons IHu !coef_cons; lia.
by rewrite coef_cons IHv !coef_cons; lia.
Qed.

Lemma tidy_summed m u v : tidy m u -> tidy m v -> tidy m (summed u v).
Proof.
elim: u v m => // -[j a] u IHu; elim=> // -[k b] v IHv m /and3P[mj a0 tu] /and3P[mk b0 tv].
rewrite summedE; case: Z.compare_spec => jk.
- by apply: tidy_push; [lia | apply: IHu; rewrite // jk].
- by apply/and3P; split=> //; apply: IHu => //; apply/and3P; split=> //; lia.
by apply/and3P; split=> //; apply: IHv => //; apply/and3P; split=> //; lia.
Qed.

Lemma divide_exactly g v : g <> 0 -> (g | content v) -> v = scaled g [seq (e.1, e.2 / g) | e <- v].
Proof.
move=> g0; elim: v => //= -[k a] v IH /= /Z.divide_trans common.
rewrite -IH; last exact/common/Z.gcd_divide_r.
by have [q ->] := common _ (Z.gcd_divide_l _ _); rewrite Z.div_mul // Z.mul_comm.
Qed.

Lemma primitiveP v : exists2 g, g <> 0 & v = scaled g (primitive v).
Proof.
rewrite /primitive; case: Z.leb_spec => [_|large].
  by exists 1 => //; rewrite /scaled map_id_in // => -[k a] _; rewrite Z.mul_1_l.
by exists (content v); [|apply: divide_exactly (Z.divide_refl _)]; lia.
Qed.

(** The columns u and v have the same first row. *)
Definition clash u v := (0 <=? top u) && (top u =? top v).

Variant eliminate_spec v u w : Prop :=
| Kept of w = v & ~~ clash u v
| Cancelled g a b of g <> 0 & a <> 0 & 0 <= top u & tidy (top u + 1) w
    & forall k, g * coef w k = a * coef v k + b * coef u k.

Lemma eliminateP v u : tidy 0 v -> tidy 0 u -> eliminate_spec v u (eliminate v u).
Proof.
case: v => [|[k b] v]; first by left; rewrite // /clash [top [::]]/=; lia.
case: u => [|[j a] u]; first by left.
move=> /and3P[_ b0 tv] /and3P[j0 a0 tu]; rewrite /eliminate.
case: Z.eqb_spec => jk; last by left; rewrite // /clash /=; lia.
set w := summed _ _; have [g g0 wg] := primitiveP w.
apply: (@Cancelled _ _ _ g a (- b)) ; rewrite ?[top _]/=; try lia.
  by rewrite -(tidy_scaled _ _ g0) -wg tidy_summed // tidy_scaled // ?jk //; lia.
by move=> i; rewrite -coef_scaled -wg coef_summed !coef_scaled !coef_cons jk; case: ifP; lia.
Qed.

Lemma tidy_eliminate v u : tidy 0 v -> tidy 0 u -> tidy 0 (eliminate v u).
Proof. by move=> tv tu; case: (eliminateP tv tu) => [-> //|g a b _ _ ? /tidy_from + _]; apply; lia. Qed.

Lemma tidy_reduce v T : tidy 0 v -> all (tidy 0) T -> tidy 0 (foldl eliminate v T).
Proof. by elim: T v => //= u T IH v tv /andP[tu]; apply/IH/tidy_eliminate. Qed.

Lemma no_clash u u' w : higher u u' -> tidy (top u' + 1) w -> ~~ clash u w.
Proof. by rewrite /higher /clash; case: w => [|[k a] w] /= ?; [|case/andP=> + _]; lia. Qed.

Lemma higher_trans : transitive higher.
Proof. by move=> u v w; rewrite /higher; lia. Qed.

(** One pass is enough: each step leaves the column as it is, or pushes its first row further down. *)
Lemma one_pass v T (w := foldl eliminate v T) : tidy 0 v -> all (tidy 0) T -> sorted higher T ->
  all (fun u => ~~ clash u w) T /\ (w = v \/ has (fun u => tidy (top u + 1) w) T).
Proof.
rewrite {}/w; elim: T v => [|u T IH] v tv /=; first by split=> //; left.
case/andP=> tu tT; rewrite (path_sortedE higher_trans) => /andP[/allP first sT].
have [-> [->|moved]] := IH _ (tidy_eliminate tv tu) tT sT; rewrite andbT.
  case: (eliminateP tv tu) => [-> ?|g a b _ _ _ down _]; first by split=> //; left.
  by rewrite down; split; [apply: no_clash down; apply: Z.leb_refl | right].
rewrite moved orbT; split; last by right.
by case/hasP: moved => u' /first; apply: no_clash.
Qed.

Lemma sweepE T v rest (w := foldl eliminate v T) :
  sweep T (v :: rest) = w :: sweep (merge higher [:: w] T) rest.
Proof. by []. Qed.

Lemma size_sweep T columns : size (sweep T columns) = size columns.
Proof. by elim: columns T => //= v rest IH T; rewrite IH. Qed.

(** In the end, no two columns have the same first row. *)
Lemma sweep_no_clash T columns : all (tidy 0) T -> sorted higher T -> all (tidy 0) columns ->
  let apart u w := ~~ clash u w in allrel apart T (sweep T columns) && pairwise apart (sweep T columns).
Proof.
cbv zeta; elim: columns T => [|v rest IH] T tT sT; first by rewrite allrel0r.
case/andP=> tv trest; rewrite sweepE; set w := foldl _ _ _.
have [new _] := one_pass tv tT sT; rewrite allrel_consr pairwise_cons new.
have [||/allrelP later ->] := andP (IH (merge higher [:: w] T) _ _ trest).
- by rewrite all_merge tT /= tidy_reduce.
- by apply: merge_sorted => // x y; rewrite /higher; lia.
rewrite andbT; apply/andP; split; [apply/allrelP => u x uT | apply/allP => x]; apply: later.
  by rewrite mem_merge mem_cat uT orbT.
by rewrite mem_merge mem_head.
Qed.

(** What holds of the i-th column, and is kept by eliminating with earlier ones, holds of it in the end. *)
Lemma sweep_keeps (P : nat -> vector -> Prop) columns :
  (forall i j v u, (j < i)%nat -> P i v -> P j u -> P i (eliminate v u)) ->
  forall m T, (forall u, u \in T -> exists2 j, (j < m)%nat & P j u) ->
  (forall i, (i < size columns)%nat -> P (m + i)%nat (nth [::] columns i)) ->
  forall i, (i < size columns)%nat -> P (m + i)%nat (nth [::] (sweep T columns) i).
Proof.
move=> kept; elim: columns => // v rest IH m T old given.
have new : P m (foldl eliminate v T).
  have := given 0%nat isT; rewrite addn0 /=; elim: T (v) old => //= u T IHT x old Px.
  apply: IHT => [y yT|]; first by apply: old; rewrite inE yT orbT.
  by have [j jm Pu] := old u (mem_head _ _); apply: kept jm Px Pu.
case=> [_|i]; rewrite ?addn0 // -addSnnS; apply: IH => [u|k]; last by rewrite addSnnS; apply: (given k.+1).
rewrite mem_merge => /predU1P[->|/old[j jm ?]]; first by exists m.
by exists j => //; apply: ltnW.
Qed.
End Reduction.
