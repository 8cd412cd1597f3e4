(** Each column that the program ends with is the image of a chain that ends with its cell.
    If the first coface of every chain has a row, the bars that are read off the columns are the barcode. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra zify ssrZ.
From Harmonic Require Import Program Statements Flags Certificate Reduction ReducedBasis.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Local Open Scope ring_scope.

Section Integers.
Variable R : realFieldType.
Lemma in_RD a b : in_R R (Z.add a b) = in_R R a + in_R R b.
Proof. by rewrite /in_R -rmorphD; congr (_%:~R); lia. Qed.
Lemma in_RM a b : in_R R (Z.mul a b) = in_R R a * in_R R b.
Proof. by rewrite /in_R -rmorphM; congr (_%:~R); apply: (rmorphM [rmorphism of int_of_Z]). Qed.
Lemma in_R_eq0 a : (in_R R a == 0) = Z.eqb a Z0.
Proof. by rewrite intr_eq0; lia. Qed.
Lemma in_R_gt0 a : (0 < in_R R a) = Z.ltb Z0 a.
Proof. by rewrite ltr0z; lia. Qed.
End Integers.

Section Columns.
Variables (R : realFieldType) (N : R) (time : Z -> R) (K : complex R) (f : filtration N K).
Variables (order : seq (cell K)) (entry_of : cell K -> entry) (p : nat).
Let cells := map entry_of order.
Hypothesis D : describes time cells f order entry_of.
Let n := size order.
Let place σ := index σ order.
Let every := (each_once D).2.
Implicit Types (x y : chain K) (σ τ ρ : cell K) (u v w : vector).

Lemma place_lt σ : (place σ < n)%N. Proof. by rewrite index_mem. Qed.

Lemma nth_place (T : Type) (t : T) (g : cell K -> T) σ : nth t (map g order) (place σ) = g σ.
Proof. by rewrite (nth_map σ) ?place_lt // nth_index. Qed.

Lemma place_onto i : (i < n)%N -> exists σ, i = place σ.
Proof.
have := (each_once D).1; rewrite /n /place; case E: order => [//|σ rest]; rewrite -E => once lt.
by exists (nth σ order i); rewrite index_uniq.
Qed.

Lemma listed : listed_in_order f place.
Proof. by split=> [σ τ same|]; [rewrite -(nth_place σ id σ) same nth_place | apply: in_order D]. Qed.

Lemma places_in_order : iota 0 n = map place order.
Proof.
apply: (@eq_from_nth _ 0%N) => [|i]; rewrite size_iota ?size_map // => lt.
by rewrite nth_iota //; have [σ ->] := place_onto lt; rewrite nth_place.
Qed.

(** Only the cofaces that are [kept] have their rows. *)
Variable kept : pred (cell K).
Definition kept_boundaries := [seq if kept τ then faces (entry_of τ) else [::] | τ <- order].

(** The rows of the stacked matrix, applied to a chain. *)
Definition row x (i : nat) : R :=
  ([seq boundary x ρ : R | ρ <- order] ++
   [seq if kept τ then (coboundary x τ : R) / weight τ else 0 | τ <- order])`_i.

Lemma face_row x ρ : row x (place ρ) = boundary x ρ.
Proof. by rewrite /row nth_cat size_map place_lt nth_place. Qed.

Lemma coface_row x τ : row x (n + place τ) = if kept τ then (coboundary x τ : R) / weight τ else 0.
Proof. by rewrite /row nth_cat size_map ltnNge leq_addr /= addKn nth_place. Qed.

Lemma coface_row_neq0 x τ : (row x (n + place τ) != 0) = kept τ && (coboundary x τ != 0).
Proof. by rewrite coface_row; case: ifP; rewrite ?eqxx // mulf_eq0 invr_eq0 (negPf (weight_neq0 τ)) orbF. Qed.

Variant row_spec (i : nat) : Prop :=
| Face ρ of i = place ρ
| Coface τ of i = (n + place τ)%N
| Beyond of (n + n <= i)%N & forall x, row x i = 0.

Lemma rowP i : row_spec i.
Proof.
have [/place_onto[ρ /Face] //|ni] := ltnP i n; have [lt|ge] := ltnP (i - n) n.
  by have [τ iτ] := place_onto lt; apply: (@Coface _ τ); rewrite -iτ subnKC.
have far : (n + n <= i)%N by rewrite -leq_subRL.
by apply: Beyond => // x; rewrite /row nth_default // size_cat !size_map.
Qed.

Lemma row_linear (a b : R) x y i : row (a *: x + b *: y) i = a * row x i + b * row y i.
Proof.
case: (rowP i) => [ρ ->|τ ->|_ zero]; last by rewrite !zero !mulr0 addr0.
  by rewrite !face_row linearP linearZ combE /= [in X in _ + X]ffunE.
rewrite !coface_row; case: ifP => _; last by rewrite !mulr0 addr0.
by rewrite linearP linearZ combE /= [in X in _ + X]ffunE mulrDl -!mulrA.
Qed.

(** The program never stores a chain. Each of its columns is the image of one. *)
Definition image_of x v := forall i, in_R R (coef v (Z.of_nat i)) = row x i.

Definition column_for σ v := tidy Z0 v /\
  if dim σ == p then exists x, [/\ image_of x v, of_degree p x & is_last place x σ] else v = [::].

Let start σ := column kept_boundaries (map Z.of_nat (iota 0 (size cells))) p (Z.of_nat (place σ)) (entry_of σ).

Lemma start_for σ : column_for σ (start σ).
Proof.
rewrite /column_for /start /column -(the_degrees D) eqnE; case: eqP => // pσ; split; first exact: tidy_sparse.
have := weight_neq0 σ; rewrite (the_weights D) mulf_eq0 invr_eq0 => /norP[].
set a := in_R R (over _); set b := in_R R (under _) => a0 b0; pose x := a *: single σ.
have used ρ : (x ρ != 0) = (ρ == σ) by rewrite ffunE mulf_eq0 (negPf a0) single_support.
have xσ : x σ = a by rewrite !ffunE eqxx; apply: mulr1.
have others ρ : ρ != σ -> x ρ = 0 by rewrite -used => /negPn/eqP.
exists x; split=> [i|ρ|]; first 1 last.
- by rewrite used => /eqP->.
- by split=> [|ρ]; rewrite used // => /eqP->.
rewrite (coef_sparse Z0) size_map places_in_order -!map_comp.
case: (rowP i) => [ρ ->|τ ->|far ->]; last by rewrite nth_default // size_cat !size_map.
  rewrite face_row nth_cat size_map place_lt nth_place /= in_RM -(the_faces D) ffunE (bigD1 σ) //= xσ.
  by rewrite big1 ?addr0 // => τ /others->; rewrite mul0r.
rewrite coface_row nth_cat size_map ltnNge leq_addr /= addKn nth_place /= in_RM.
case: ifP => _; last exact: mulr0.
rewrite -(the_faces D) ffunE.
rewrite [RHS]mulrC mulKf ?weight_neq0 // (bigD1 σ) //= big1 => [|ρ /others->]; last by rewrite !mul0r.
by rewrite addr0 xσ (the_weights D) -/a -/b invf_div [RHS]mulrAC [a * _]mulrC divfK.
Qed.

Lemma eliminate_for σ τ v u : (place τ < place σ)%N -> column_for σ v -> column_for τ u ->
  column_for σ (eliminate v u).
Proof.
move=> τσ [tv for_σ] [tu for_τ]; split; first exact: tidy_eliminate.
case: ifP for_σ => [_ [x [xv px [xσ before]]]|_ -> //].
case: (eliminateP tv tu) => [-> _|g a b g0 a0 nonempty _ combined]; first by exists x.
case: ifP for_τ nonempty => [_ [y [yu py [_ earlier]]] _|_ -> //].
have yσ : y σ = 0 by apply: contraTeq τσ => /earlier; rewrite -leqNgt.
have [g0' a0'] : in_R R g != 0 /\ in_R R a != 0 by rewrite !in_R_eq0; split; apply/Z.eqb_spec.
pose x' := ((in_R R g)^-1 * in_R R a) *: x + ((in_R R g)^-1 * in_R R b) *: y.
have used ρ : x' ρ != 0 -> x ρ != 0 \/ y ρ != 0.
  by case/comb_support; [left | rewrite ffunE mulf_eq0 => /norP[]; right].
exists x'; split=> [i|ρ /used[/px|/py] //|].
  by rewrite row_linear -xv -yu -!mulrA -mulrDr -!in_RM -in_RD -combined in_RM mulKf.
split=> [|ρ /used[/before //|/earlier/leq_trans]]; last by apply; apply: ltnW.
by rewrite combE ffunE yσ scaler0 addr0 !mulf_neq0 ?invr_eq0.
Qed.

Definition final σ := nth [::] (reduced cells kept_boundaries p) (place σ).

Lemma reducedE : reduced cells kept_boundaries p = sweep [::] (map start order).
Proof.
rewrite /reduced /start; set places := map Z.of_nat _.
have -> : zip places cells = [seq (Z.of_nat (place σ), entry_of σ) | σ <- order].
  by rewrite /places size_map places_in_order -map_comp zip_map.
by rewrite -map_comp.
Qed.

Lemma finalE : reduced cells kept_boundaries p = map final order.
Proof.
by rewrite (map_comp _ place) -places_in_order map_nth_iota0 ?take_oversize // reducedE size_sweep size_map.
Qed.

Lemma final_for σ : column_for σ (final σ).
Proof.
pose P i v := exists2 σ, i = place σ & column_for σ v.
have [||||τ /listed.1<-] := @sweep_keeps P (map start order) _ 0%N [::] _ _ (place σ);
  rewrite ?size_map ?place_lt -?reducedE //.
  by move=> i j v u + [ρ iρ ?] [τ jτ for_τ]; rewrite iρ jτ => lt; exists ρ => //; apply: eliminate_for for_τ.
by move=> i /place_onto[ρ ->]; exists ρ; rewrite // nth_place; apply: start_for.
Qed.

Lemma final_no_clash σ τ : clash (final σ) (final τ) -> σ = τ.
Proof.
wlog le : σ τ / (place σ <= place τ)%N => [swap|].
  case/orP: (leq_total (place σ) (place τ)) => /swap // same c.
  by apply/esym/same; move: c; rewrite /clash; lia.
move: le; rewrite leq_eqVlt => /predU1P[/listed.1 //|lt].
have [|_ /(pairwiseP [::]) apart] := andP (@sweep_no_clash [::] (map start order) isT isT _).
  by apply/allP => _ /mapP[ρ _ ->]; case: (start_for ρ).
by apply: contraTeq => _; rewrite /final reducedE apart // inE size_sweep size_map place_lt.
Qed.

(** The first row of a column is the first row in which the image of its chain is not 0. *)
Lemma first_row x v : tidy Z0 v -> image_of x v ->
  if v is (k, _) :: _ then exists2 i, k = Z.of_nat i & row x i != 0 /\ forall j, row x j != 0 -> (i <= j)%N
  else forall j, row x j = 0.
Proof.
case: v => [_ xv j|[k a] v /and3P[k0 a0 tv] xv]; first by rewrite -xv.
have ki : k = Z.of_nat (Z.to_nat k) by lia.
exists (Z.to_nat k) => //; split=> [|j]; rewrite -xv in_R_eq0 coef_cons.
  by rewrite -ki Z.eqb_refl (coef_above tv); lia.
by apply: contraR => lt; rewrite (coef_above tv); [case: ifP|]; lia.
Qed.

Lemma top_is x v i : tidy Z0 v -> image_of x v -> row x i != 0 -> (forall j, (j < i)%N -> row x j = 0) ->
  top v = Z.of_nat i.
Proof.
move=> tv /(first_row tv); case: v {tv} => [->|[k a] v [j -> [xj first]] /first ji zero]; first by rewrite eqxx.
by congr Z.of_nat; apply/eqP; rewrite eqn_leq ji leqNgt; apply: contra xj => /zero->.
Qed.

Lemma top_face x v ρ : tidy Z0 v -> image_of x v -> is_first place (boundary x) ρ ->
  top v = Z.of_nat (place ρ).
Proof.
move=> tv xv [used first]; apply: (top_is tv xv); first by rewrite face_row.
move=> j lt; have [τ jτ] := place_onto (ltn_trans lt (place_lt ρ)).
by apply: contraTeq lt; rewrite jτ face_row -leqNgt; apply: first.
Qed.

Lemma top_coface x v τ : tidy Z0 v -> image_of x v -> boundary x = 0 -> is_first place (coboundary x) τ ->
  kept τ -> top v = Z.of_nat (n + place τ).
Proof.
move=> tv xv closed [used first] has_row; apply: (top_is tv xv); first by rewrite coface_row_neq0 has_row.
move=> j; case: (rowP j) => [ρ ->|ρ ->|_ -> //]; first by rewrite face_row closed ffunE.
by apply: contraTeq; rewrite coface_row_neq0 -leqNgt leq_add2l => /andP[_ /first].
Qed.

(** A column of zeros is the image of a cycle. *)
Lemma zero_column σ : dim σ = p -> final σ = [::] -> exists2 x, is_last place x σ & boundary x = 0.
Proof.
move=> pσ zero; have [_] := final_for σ; rewrite pσ eqxx zero => -[x [image _ last]].
by exists x => //; apply/ffunP => ρ; rewrite -face_row -image ffunE.
Qed.

(** From here on, the first coface of every chain has its row. *)
Hypothesis enough : forall x τ, of_degree p x -> is_first place (coboundary x) τ -> kept τ.

Lemma first_kept x τ : of_degree p x -> coboundary x τ != 0 ->
  exists2 ρ, is_first place (coboundary x) ρ & row x (n + place ρ) != 0.
Proof.
move=> px used; have [ρ usedρ least] := @arg_minnP _ τ (fun ρ => coboundary x ρ != 0) place used.
by exists ρ; rewrite // coface_row_neq0 usedρ (enough px).
Qed.

(** The bar that the program reads off a column is the span of its chain, if that is a cycle. *)
Lemma bar_ofE σ x v : dim σ = p -> tidy Z0 v -> image_of x v -> of_degree p x -> is_last place x σ ->
  omap (timed N time) (bar_of cells p (entry_of σ) v) =
  if (boundary x == 0) && (birth f x < death f x) then Some (birth f x, death f x) else None.
Proof.
move=> pσ tv /(first_row tv) + px last; have [/(_ σ last)-> dies endless] := certificate_ends_proof x listed.
rewrite /bar_of -(the_degrees D) pσ eqnE eqxx size_map -/n [~~ true]/=.
case: v {tv} => [zero|[k a] v [i -> [used first]]].
  have -> : boundary x = 0 by apply/ffunP => ρ; rewrite -face_row zero ffunE.
  rewrite eqxx endless ?value_ltN ?(the_values D) //.
  by apply/eqP/contraT => /chain_support[τ /(first_kept px)[ρ _]]; rewrite zero eqxx.
case: (rowP i) used first => [ρ ->|τ ->|_ ->]; last by rewrite eqxx.
  rewrite face_row => used _; have -> : (boundary x == 0) = false.
    by apply: contraNF used => /eqP->; rewrite ffunE.
  by cbv zeta; case: Z.ltb_spec => //; have := place_lt ρ; lia.
rewrite coface_row_neq0 => /andP[_ used] first; have -> : boundary x = 0.
  apply/eqP/contraT => /chain_support[ρ]; rewrite -face_row => /first.
  by have := place_lt ρ; lia.
rewrite eqxx (dies τ); last first.
  have [ρ [_ least] /first] := first_kept px used; rewrite leq_add2l => τρ.
  by split=> // ρ' /least; apply: leq_trans.
have -> : Z.sub (Z.of_nat (n + place τ)) (Z.of_nat n) = Z.of_nat (place τ) by lia.
cbv zeta; case: Z.ltb_spec => [|_]; first lia.
by rewrite /entry_at Nat2Z.id nth_place (the_levels D) !(the_values D); case: Z.ltb.
Qed.

Let found := pmap (fun c => bar_of cells p c.1 c.2) (zip cells (reduced cells kept_boundaries p)).

Lemma bars_of_columns : barcode f p (map (timed N time) found).
Proof.
have /fin_all_exists[z chains] σ :
    exists x, dim σ = p -> [/\ image_of x (final σ), of_degree p x & is_last place x σ].
  by case: (final_for σ) => _; case: eqP => [_ [x ?]|? _]; [exists x | exists 0].
have tidied σ := (final_for σ).1.
have -> : map (timed N time) found = bars f (map z (filter (positive_cell p z) order)).
  rewrite /found finalE [zip _ _]zip_map /bars; elim: (order) => //= σ rest IH.
  rewrite /positive_cell; case: (dim σ =P p) => [pσ|/eqP/negPf other]; last first.
    by rewrite [bar_of _ _ (entry_of σ) _]/bar_of -(the_degrees D) eqnE other.
  have [image degree last] := chains σ pσ; have := bar_ofE pσ (tidied σ) image degree last.
  by case: bar_of => [bar|]; case: (_ == 0) => //=; case: ifP => //= _ [<- <-]; rewrite IH.
apply: (reduced_basis listed (each_once D).1 every) => [σ /chains[] //||].
  move=> σ τ ρ /chains[σv _ _] /chains[τv _ _] /(top_face (tidied σ) σv) σρ /(top_face (tidied τ) τv) τρ.
  by apply: final_no_clash; rewrite /clash σρ τρ; lia.
move=> σ τ ρ /chains[σv pσ _] /chains[τv _ _] σ0 τ0 σfirst τfirst; have has_row := enough pσ σfirst.
have σρ := top_coface (tidied σ) σv σ0 σfirst has_row.
have τρ := top_coface (tidied τ) τv τ0 τfirst has_row.
by apply: final_no_clash; rewrite /clash σρ τρ; lia.
Qed.
End Columns.
