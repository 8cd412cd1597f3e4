(** Stability in the Wasserstein distance. On the straight path from f to g, one basis is adapted until two
    values cross, and each cell is an end of at most one of its spans. The proof counts the crossings. *)
From mathcomp Require Import all_ssreflect all_algebra.
From Harmonic Require Import Statements Flags Adapted Uniqueness Stability.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** ** Powers are convex *)
Section Convex.
Variables (R : realFieldType) (k : nat).
Implicit Types (t u v m x y z : R).

Definition mix t u v := (1 - t) * u + t * v.

Lemma mix_same t u : mix t u u = u.
Proof. by rewrite /mix -mulrDl subrK mul1r. Qed.

Lemma mixB t u v x y : mix t u v - mix t x y = mix t (u - x) (v - y).
Proof. by rewrite /mix opprD addrACA -!mulrBr. Qed.

Lemma mix_le t u v x y : 0 <= t <= 1 -> u <= x -> v <= y -> mix t u v <= mix t x y.
Proof. by case/andP=> t0 t1 ux vy; rewrite ler_add // ler_wpmul2l // subr_ge0. Qed.

Lemma above_tangent m u : 0 <= m -> 0 <= u ->
  (u - m) * (\sum_(i < k) m ^+ (k.-1 - i) * m ^+ i) <= u ^+ k - m ^+ k.
Proof.
move=> m0 u0; rewrite subrXX; have [mu|/ltW um] := leP m u.
  rewrite ler_wpmul2l ?subr_ge0 // ler_sum // => i _.
  by rewrite ler_wpmul2r ?exprn_ge0 // ler_expn2r ?nnegrE.
rewrite ler_wnmul2l ?subr_le0 // ler_sum // => i _.
by rewrite ler_wpmul2r ?exprn_ge0 // ler_expn2r ?nnegrE.
Qed.

Lemma convex t u v : 0 <= t <= 1 -> 0 <= u -> 0 <= v -> mix t u v ^+ k <= mix t (u ^+ k) (v ^+ k).
Proof.
move=> t01 u0 v0; set m := mix t u v.
have m0 : 0 <= m by rewrite -(mix_same t 0) mix_le.
rewrite -subr_ge0 -(mix_same t (m ^+ k)) mixB.
apply: le_trans (mix_le t01 (above_tangent m0 u0) (above_tangent m0 v0)).
by rewrite /mix !mulrA -mulrDl -/(mix t (u - m) (v - m)) -mixB mix_same subrr mul0r.
Qed.

(** The triangle inequality, for a way that is cut at the share t. *)
Lemma two_steps t x y z : 0 < t < 1 ->
  `|x - z| ^+ k <= mix t (`|y - z| ^+ k / (1 - t) ^+ k) (`|x - y| ^+ k / t ^+ k).
Proof.
case/andP=> t0 t1; have s0 : 0 < 1 - t by rewrite subr_gt0.
rewrite -!expr_div_n; apply: le_trans (convex _ _ _); rewrite ?divr_ge0 ?(ltW t0) ?(ltW t1) ?(ltW s0) //.
rewrite /mix (mulrC t) (mulrC (1 - t)) !divfK ?gt_eqF // ler_expn2r ?nnegrE ?addr_ge0 //.
by rewrite [X in _ <= X]addrC ler_dist_add.
Qed.
End Convex.

Section Wasserstein.
Variables (R : realFieldType) (N : R) (K : complex R) (p k : nat).
Hypothesis k0 : (0 < k)%N.
Implicit Types (f g h u : filtration N K) (X Y : seq (chain K)) (x z : chain K) (s : seq (R * R)).

Definition change f g := \sum_(σ | (dim σ == p) || (dim σ == p + 1)%N) `|f σ - g σ| ^+ k.
Definition cost (I J : R * R) := `|I.1 - J.1| ^+ k + `|I.2 - J.2| ^+ k.
Definition total s s' := \sum_(i < size s) cost (nth (0, 0) s i) (nth (0, 0) s' i).

(** The spans of an adapted basis, with the empty ones, in any order. *)
Definition all_spans f s := exists X, [/\ basis (is_cycle p) X, adapted f X & perm_eq s (map (span_of f) X)].
Definition within f g := forall s, all_spans f s ->
  exists s', [/\ all_spans g s', size s' = size s & total s s' <= change f g].

Lemma spans_unique f X Y : basis (is_cycle p) X -> adapted f X -> basis (is_cycle p) Y -> adapted f Y ->
  perm_eq (map (span_of f) X) (map (span_of f) Y).
Proof.
move=> bX aX bY aY; apply/allP => I _; apply/eqP.
pose holds z := (birth f z <= I.1) && (I.2 <= death f z).
pose exceeds z := holds z && (span_of f z != I).
have same Q : upward f Q -> count Q X = count Q Y.
  by move=> up; apply/eqP; rewrite eqn_leq (upward_count bX aX bY up) (upward_count bY aY bX up).
have up : upward f holds.
  by move=> x z /andP[b d] /andP[b' d']; rewrite /holds (le_trans b b') (le_trans d' d).
have up' : upward f exceeds.
  move=> x z xz /andP[hz]; rewrite /exceeds (up _ _ xz hz); apply: contra_neq => xI.
  move: xz hz; rewrite /holds -xI /= => /andP[b d] /andP[b' d'].
  by congr (_, _); apply: le_anti; apply/andP.
have split Z : count holds Z = (count_mem I (map (span_of f) Z) + count exceeds Z)%N.
  elim: Z => //= z Z ->; rewrite addnACA /exceeds; congr (_ + _)%N.
  by case: eqP => [zI|_]; rewrite ?andbT ?andbF // /holds -zI /= !lexx.
by apply/eqP; rewrite -(eqn_add2r (count exceeds X)) -split (same _ up) (same _ up') split.
Qed.

(** ** One stretch without a crossing. The filtration u has no ties, and fixes the order. *)
Definition refines u f := forall σ τ, u σ <= u τ -> f σ <= f τ.

Lemma refined_birth u f x σ : refines u f -> x σ != 0 -> birth u x = u σ -> birth f x = f σ.
Proof.
move=> uf xσ last; apply: le_anti; rewrite le_birth // andbT.
by case: (birth_cases f x) => [|[ρ /(le_birth u)]]; [move->; apply: value_ge0 | rewrite last => /uf ? ->].
Qed.

Lemma refined_death u f x τ : refines u f -> coboundary x τ != 0 -> death u x = u τ -> death f x = f τ.
Proof.
move=> uf xτ first; apply: le_anti; rewrite death_le //=.
case: (death_cases f x) => [->|[ρ /(death_le u)]]; first exact/ltW/value_ltN.
by rewrite first => /uf ? ->.
Qed.

Lemma endless u f x : death u x = N -> death f x = N.
Proof.
move=> never; case: (death_cases f x) => // -[τ /(death_le u)].
by rewrite never leNgt value_ltN.
Qed.

Lemma refined_adapted u f X : refines u f -> adapted u X -> adapted f X.
Proof.
move=> uf aX z; have [->|z0 /aX] := eqVneq z 0; first by rewrite !mem0v.
apply: span_filter => x /andP[b d]; apply/andP; split.
  have [ρ zρ last] := birth_cell u z0; rewrite (refined_birth uf zρ last).
  case: (birth_cases f x) => [->|[σ /(le_birth u) early ->]]; first exact: value_ge0.
  by rewrite uf // -last (le_trans early).
case: (death_cases u z) => [never|[ρ zρ first]].
  by rewrite (@endless u f x) ?death_leN //; apply: le_anti; rewrite death_leN -{1}never.
rewrite (refined_death uf zρ first).
case: (death_cases f x) => [->|[τ /(death_le u) late ->]]; first exact/ltW/value_ltN.
by rewrite uf // -first (le_trans d).
Qed.

Section NoTies.
Variables (u : filtration N K) (X : seq (chain K)).
Hypotheses (distinct : injective u) (bX : basis (is_cycle p) X) (aX : adapted u X).

(** Two vectors of the basis can be combined to cancel at a cell. The result is outlived by the first. *)
Lemma cancelling (L : {linear chain K -> chain K}) (i j : 'I_(size X)) σ : i != j -> L X`_j σ != 0 ->
  exists z, [/\ z != 0, outlives u X`_i z, L z σ = 0
              & forall ρ, L z ρ != 0 -> L X`_j ρ != 0 \/ L X`_i ρ != 0].
Proof.
move=> ij jσ; pose c : R := - (L X`_i σ / L X`_j σ); pose z := c *: X`_j + X`_i.
have used : coord (in_tuple X) i z != 0.
  rewrite linearP /= !(@coord_free _ _ _ (in_tuple X)) ?bX.1 // eqxx (eq_sym j) (negPf ij).
  by rewrite mulr0 add0r oner_neq0.
exists z; split=> [|||ρ].
- by apply: contra_neq used => ->; rewrite linear0.
- apply: (coord_filter (P := fun x => outlives u x z) bX.1 _ used); apply: aX.
  by rewrite memvD ?memvZ ?memv_span ?mem_nth.
- by rewrite linearP combE mulNr divfK // addNr.
by rewrite linearP => /comb_support.
Qed.

Definition is_last_cell x σ := (x σ != 0) && (birth u x == u σ).
Definition is_first_coface_cell x τ := (coboundary x τ != 0) && (death u x == u τ).

Lemma one_birth (i j : 'I_(size X)) σ : is_last_cell X`_i σ -> is_last_cell X`_j σ -> i = j.
Proof.
move=> /andP[_ /eqP bi] /andP[jσ /eqP bj]; apply/eqP/contraT => ij.
have [z [/(birth_cell u)[ρ zρ last] /andP[b _] /= zσ used]] := @cancelling [linear of idfun] _ _ _ ij jσ.
suff /distinct same : u ρ = u σ by rewrite same zσ eqxx in zρ.
apply: le_anti; rewrite -{2}bi -{2}last b andbT.
by case: (used _ zρ) => /(le_birth u); rewrite ?bi ?bj.
Qed.

Lemma one_death (i j : 'I_(size X)) τ : is_first_coface_cell X`_i τ -> is_first_coface_cell X`_j τ -> i = j.
Proof.
move=> /andP[_ /eqP di] /andP[jτ /eqP dj]; apply/eqP/contraT => ij.
have [z [_ /andP[_ d] /= zτ used]] := @cancelling [linear of @coboundary R K] _ _ _ ij jτ.
move: d; rewrite di; case: (death_cases u z) => [->|[ρ zρ -> early]]; first by rewrite leNgt value_ltN.
suff /distinct same : u ρ = u τ by rewrite same zτ eqxx in zρ.
by apply: le_anti; rewrite early; case: (used _ zρ) => /(death_le u); rewrite ?di ?dj.
Qed.

(** If no cell belongs to two vectors, then a sum over the vectors uses each cell's term once at most. *)
Lemma each_once (belongs : 'I_(size X) -> pred (cell K)) (P : pred (cell K)) (w : cell K -> R) :
  (forall σ, 0 <= w σ) -> (forall i j σ, belongs i σ -> belongs j σ -> i = j) ->
  (forall i σ, belongs i σ -> P σ) -> \sum_i \sum_(σ | belongs i σ) w σ <= \sum_(σ | P σ) w σ.
Proof.
move=> w0 once inP; rewrite (exchange_big_dep P) /= => [|i σ _ /inP //]; apply: ler_sum => σ _.
case: (pickP (belongs^~ σ)) => [i iσ|none]; last by rewrite big_pred0.
by rewrite (big_pred1 i) // => j; apply/idP/eqP => [/once|->]; first apply.
Qed.

Lemma stretch_cost f h : refines u f -> refines u h ->
  \sum_(x <- X) cost (span_of f x) (span_of h x) <= change f h.
Proof.
move=> uf uh; pose w σ := `|f σ - h σ| ^+ k; have w0 σ : 0 <= w σ by rewrite exprn_ge0.
have inX (i : 'I_(size X)) := mem_nth 0 (ltn_ord i).
have -> : change f h = \sum_(σ | dim σ == p) w σ + \sum_(σ | dim σ == (p + 1)%N) w σ.
  rewrite /change (bigID (fun σ => dim σ == p)); congr (_ + _); apply: eq_bigl => σ.
    by rewrite orbK.
  by case: (dim σ =P p) => [->|]; rewrite ?andbT // addn1 (ltn_eqF (ltnSn p)).
rewrite (big_nth 0) big_mkord big_split /=; apply: ler_add.
  apply: le_trans (@each_once (fun i => is_last_cell X`_i) _ _ w0 one_birth _); last first.
    by move=> i σ /andP[/((basis_mem bX (inX i)).1 σ)-> _].
  apply: ler_sum => i _; have [σ xσ last] := birth_cell u (free_not0 bX.1 (inX i)).
  rewrite (refined_birth uf xσ last) (refined_birth uh xσ last) (bigD1 σ) /= ?ler_addl ?sumr_ge0 //.
  by rewrite /is_last_cell xσ last /=.
apply: le_trans (@each_once (fun i => is_first_coface_cell X`_i) _ _ w0 one_death _); last first.
  move=> i τ /andP[+ _]; rewrite ffunE mulf_eq0 => /norP[_ /sum_support[σ _]].
  rewrite !mulf_eq0 => /norP[/norP[/((basis_mem bX (inX i)).1 σ)<- /face_dimension->] _].
  exact: eqxx.
apply: ler_sum => i _; case: (death_cases u X`_i) => [never|[τ xτ first]].
  by rewrite (endless f never) (endless h never) subrr normr0 expr0n (gtn_eqF k0) sumr_ge0.
rewrite (refined_death uf xτ first) (refined_death uh xτ first) (bigD1 τ) /= ?ler_addl ?sumr_ge0 //.
by rewrite /is_first_coface_cell xτ first /=.
Qed.
End NoTies.

(** If no two values cross between f and h, then one order suits both: by f, by h, and then by dimension. *)
Lemma common_order f h : (forall σ τ, f σ < f τ -> h σ <= h τ) ->
  exists u, [/\ injective u, refines u f & refines u h].
Proof.
move=> uncrossed; pose key σ : seqlexi R := [:: f σ; h σ; (dim σ)%:R; (enum_rank σ)%:R].
pose rank σ := #|[pred ρ | (key ρ < key σ)%O]|; pose v σ := N * ((rank σ)%:R / #|cell K|%:R).
have N0 (σ : cell K) : 0 < N := le_lt_trans (value_ge0 f σ) (value_ltN f σ).
have few σ : (rank σ < #|cell K|)%N.
  by apply/proper_card/properP; split; [apply/subsetP | exists σ; rewrite // inE ltxx].
have some (σ : cell K) : 0 < #|cell K|%:R :> R by rewrite ltr0n (leq_ltn_trans _ (few σ)).
have v_le σ τ : (v σ <= v τ) = (key σ <= key τ)%O.
  rewrite ler_pmul2l ?(N0 σ) // ler_pmul2r ?invr_gt0 ?(some σ) // ler_nat.
  have [στ|τσ] := leP (key σ) (key τ).
    by apply/subset_leq_card/subsetP => ρ /lt_le_trans; apply.
  apply/negbTE; rewrite -ltnNge; apply/proper_card/properP; split; last by exists τ; rewrite inE ?ltxx.
  by apply/subsetP => ρ /lt_trans; apply.
have range σ : 0 <= v σ < N.
  rewrite mulr_ge0 ?divr_ge0 ?ler0n ?(ltW (N0 σ)) //= gtr_pmulr ?(N0 σ) //.
  by rewrite ltr_pdivr_mulr ?(some σ) // mul1r ltr_nat.
have faces τ σ : incidence τ σ != 0 -> v σ <= v τ.
  move=> face; rewrite v_le !lexi_cons (faces_first f face) (faces_first h face) (face_dimension face).
  by rewrite !ler_nat leq_addr addn1 ltnn /= !implybT.
exists (Build_filtration range faces); split=> σ τ /=.
- move/eqP; rewrite eq_le !v_le -eq_le => /eqP[_ _ _ /eqP].
  by rewrite eqr_nat => /eqP/val_inj/enum_rank_inj.
- by rewrite v_le lexi_cons => /andP[].
rewrite v_le 2!lexi_cons => /andP[_]; by case: (leP (f τ) (f σ)) => [_ /andP[]|/uncrossed].
Qed.

Lemma one_stretch f h : (forall σ τ, f σ < f τ -> h σ <= h τ) -> within f h.
Proof.
case/common_order=> u [distinct uf uh] s [Y [bY aY sY]]; have [X bX aX] := adapted_cycles u p.
have /(perm_iotaP (0, 0))[places all ->] := perm_trans sY (spans_unique bY aY bX (refined_adapted uf aX)).
rewrite size_map in all; pose Z := map (nth 0 X) places.
have ZX : perm_eq Z X by rewrite -(mkseq_nth 0 X) perm_map.
have -> : map (nth (0, 0) (map (span_of f) X)) places = map (span_of f) Z.
  rewrite -map_comp; apply/eq_in_map => i; rewrite (perm_mem all) mem_iota => /andP[_ inside].
  exact: nth_map.
exists (map (span_of h) Z); split; rewrite ?size_map //.
  by exists X; split; rewrite ?perm_map //; apply: refined_adapted aX.
apply: le_trans (stretch_cost distinct bX aX uf uh).
rewrite -(perm_big _ ZX) (big_nth 0) big_mkord /total (size_map (span_of f)) /=.
by apply: ler_sum => i _; rewrite !(nth_map 0).
Qed.

(** ** The whole path *)
Lemma on_the_path f g t : 0 < t < 1 -> exists h, forall σ, h σ = mix t (f σ) (g σ).
Proof.
case/andP=> t0 t1; have t01 : 0 <= t <= 1 by rewrite !ltW.
have range σ : 0 <= mix t (f σ) (g σ) < N.
  rewrite -{1}(mix_same t 0) mix_le ?value_ge0 //= -[X in _ < X](mix_same t N).
  by rewrite ltr_add // ltr_pmul2l ?subr_gt0 ?value_ltN.
have faces τ σ : incidence τ σ != 0 -> mix t (f σ) (g σ) <= mix t (f τ) (g τ).
  by move=> face; rewrite mix_le ?faces_first.
by exists (Build_filtration range faces).
Qed.

Lemma joined f g h t : 0 < t < 1 -> (forall σ, h σ = mix t (f σ) (g σ)) ->
  within f h -> within h g -> within f g.
Proof.
move=> t01 path fh hg s /fh[s' [/hg[s'' [spans size2 second]] size1 first]].
exists s''; split; rewrite ?size2 //; have /andP[t0 t1] := t01; have s0 : 0 < 1 - t by rewrite subr_gt0.
have before : change f h = change f g * t ^+ k.
  rewrite mulr_suml; apply: eq_bigr => σ _; rewrite path -{1}(mix_same t (f σ)) mixB /mix subrr.
  by rewrite mulr0 add0r normrM (gtr0_norm t0) exprMn mulrC.
have after : change h g = change f g * (1 - t) ^+ k.
  rewrite mulr_suml; apply: eq_bigr => σ _; rewrite path -{2}(mix_same t (g σ)) mixB /mix subrr.
  by rewrite mulr0 addr0 normrM (gtr0_norm s0) exprMn mulrC.
apply: (@le_trans _ _ (mix t (total s' s'' / (1 - t) ^+ k) (total s s' / t ^+ k))); last first.
  rewrite -[X in _ <= X](mix_same t) mix_le ?(ltW t0) ?(ltW t1) //.
    by rewrite ler_pdivr_mulr ?exprn_gt0 // -after.
  by rewrite ler_pdivr_mulr ?exprn_gt0 // -before.
rewrite /total size1 /mix !mulr_suml !mulr_sumr -big_split; apply: ler_sum => i _ /=.
rewrite /cost !(mulrDl (_ ^+ k)) !mulrDr addrACA; apply: ler_add; exact: two_steps.
Qed.

Definition crossings f g := [set e : cell K * cell K | (f e.1 < f e.2) && (g e.2 < g e.1)].

(** Go as far as the first crossing. From there, fewer are left. *)
Lemma whole_path f g : within f g.
Proof.
have [n] := ubnP #|crossings f g|; elim: n f => // n IH f few.
have [none|[e0 cross0]] := set_0Vmem (crossings f g).
  apply: one_stretch => σ τ στ; have := in_set0 (σ, τ).
  by rewrite -none inE στ /= => /negbT; rewrite -leNgt.
pose gap (e : cell K * cell K) := f e.2 - f e.1; pose speed e := gap e - (g e.2 - g e.1).
have slow e : e \in crossings f g -> 0 < gap e < speed e.
  by rewrite inE subr_gt0 ltr_addl oppr_gt0 subr_lt0.
have fast e : e \in crossings f g -> 0 < speed e by case/slow/andP; apply: lt_trans.
have [e cross first] := @arg_minP _ _ _ e0 (mem (crossings f g)) (fun e => gap e / speed e) cross0.
set t := gap e / speed e in first; have t01 : 0 < t < 1.
  by rewrite ltr_pdivl_mulr ?ltr_pdivr_mulr ?fast // mul0r mul1r slow.
have [h path] := on_the_path f g t01; have t01' : 0 <= t <= 1 by case/andP: t01 => /ltW-> /ltW.
have closing d : h d.2 - h d.1 = gap d - t * speed d.
  by rewrite !path mixB /mix mulrBl mul1r [in RHS]mulrBr opprB addrAC addrA.
apply: (joined t01 path).
  apply: one_stretch => σ τ στ; have [keeps|turns] := leP (g σ) (g τ); first by rewrite !path mix_le // ltW.
  have d : (σ, τ) \in crossings f g by rewrite inE στ.
  by rewrite -subr_ge0 (closing (σ, τ)) subr_ge0 -ler_pdivl_mulr ?fast ?first.
apply: IH; rewrite -ltnS; apply: leq_trans few; rewrite ltnS; apply/proper_card/properP; split.
  apply/subsetP => d; rewrite !inE => /andP[+ turns]; rewrite turns andbT !ltNge; apply: contra => late.
  by rewrite !path mix_le // ltW.
by exists e; rewrite // inE -subr_gt0 closing divfK ?subrr ?ltxx // gt_eqF ?fast.
Qed.

Lemma nonempty_spans f B s : barcode f p B -> all_spans f s -> perm_eq B [seq I <- s | I.1 < I.2].
Proof.
move=> bB [X [bX aX /(perm_filter (fun I => I.1 < I.2))/permPr->]].
by rewrite filter_map; apply: barcode_adapted bB.
Qed.
End Wasserstein.

Theorem wasserstein_stability_proof (R : realFieldType) (N : R) : wasserstein_stability N.
Proof.
move=> K f g p k B C k0 bB bC; have [X bX aX] := adapted_cycles f p; set s := map (span_of f) X.
have spans : all_spans p f s by exists X.
have [s' [spans' same bound]] := whole_path k0 g spans; exists (zip s s').
rewrite -/(unzip1 _) -/(unzip2 _) unzip1_zip ?unzip2_zip ?same //.
split; [exact: nonempty_spans spans | exact: nonempty_spans spans' | apply: le_trans bound].
rewrite (big_nth ((0, 0), (0, 0))) size1_zip ?same // big_mkord.
by apply: ler_sum => i _; rewrite nth_zip.
Qed.
