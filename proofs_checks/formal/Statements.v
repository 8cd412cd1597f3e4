(** The harmonic chain barcode: definitions and theorems, without their proofs.

    Read this file beside Parsa and Wang's paper. Parts 1 and 2 depend on no other file of this folder, and
    part 3 is about program/Program.v. Theorems.v proves each statement of parts 2 and 3, and Example.v and
    Mirror.v apply them to a filled triangle.

    How to read it.
      f x y                    f(x, y)
      P -> Q,  P /\ Q          P implies Q;  P and Q. So are P && Q and [/\ P, Q & R].
      x == y,  x != y          x = y;  x ≠ y
      a *: x,  `|a|,  a *+ 2   a scalar times a vector;  the absolute value;  2a
      seq T,  X ++ Y           the finite lists of things of the kind T;  X followed by Y
      [seq g x | x <- X & P]   the list of the g(x), for those x in X for which P holds
      perm_eq X Y              X and Y are equal as multisets
      free X,  <<X>>           the vectors X are linearly independent;  the space that they span

    What is modelled, and why nothing is lost.
    - Coefficients, weights and times lie in any ordered field R, such as the rationals or the reals.
      Times need not be whole numbers.
    - The values of the cells are at least 0. Adding one constant to all of them only shifts the bars.
    - ∞ is a number N above every value, as the errata ask of Definition 2. The theorems hold for every
      such N. By the rank formula, another N changes nothing but the number at which the endless bars end.
    - Cells are not assumed to be simplices. The paper's case is that of the incidences ±1 and weights 1.
    - The maps φ_α of an interleaving commute with the inclusions, so they are restrictions of one map φ. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra ssrZ.
From Harmonic Require Import Program.
Set Implicit Arguments. Unset Strict Implicit.
Local Open Scope ring_scope.

Section Statements.
Variables (R : realFieldType) (N : R).

(** * 1. Definitions *)

(** A finite chain complex with weights. [incidence τ σ] is the coefficient of σ in ∂τ. *)
Record complex := {
  cell : finType;
  dim : cell -> nat;
  incidence : cell -> cell -> R;
  weight : cell -> R;
  face_dimension : forall τ σ, incidence τ σ != 0 -> dim τ = (dim σ + 1)%N;
  boundary_of_boundary : forall τ ρ, \sum_σ incidence τ σ * incidence σ ρ = 0;
  weight_positive : forall σ, 0 < weight σ }.

(** A filtration f gives each cell σ a value f(σ). The complex K_t has the cells with f(σ) ≤ t. *)
Record filtration (K : complex) := {
  value :> cell K -> R;
  value_range : forall σ, 0 <= value σ < N;
  faces_first : forall τ σ, incidence τ σ != 0 -> value σ <= value τ }.

(** A chain gives each cell a coefficient. *)
Definition chain (K : complex) := {ffun cell K -> R^o}.

Section OneFiltration.
Variables (K : complex) (f : filtration K) (p : nat).
Implicit Types (x y z : chain K) (X Y : seq (chain K)) (U : chain K -> Prop).

(** Section 3.1. A cell of weight w has the squared length 1/w, and δ is the adjoint of ∂. *)
Definition inner x y : R := \sum_σ x σ * y σ / weight σ.
Definition boundary x : chain K := [ffun σ => \sum_τ x τ * incidence τ σ].
Definition coboundary x : chain K := [ffun τ => weight τ * \sum_σ x σ * incidence τ σ / weight σ].

Definition of_degree x := forall σ, x σ != 0 -> dim σ = p.
Definition present t x := forall σ, x σ != 0 -> f σ <= t.             (* x is a chain of K_t *)
Definition is_cycle z := of_degree z /\ boundary z = 0.               (* z ∈ Z(K) *)
Definition cycle_at t z := is_cycle z /\ present t z.                 (* z ∈ Z(K_t) *)
Definition cocycle_at t z := forall τ, f τ <= t -> coboundary z τ = 0.
Definition harmonic t z := cycle_at t z /\ cocycle_at t z.            (* z ∈ ℍ(K_t) *)
Definition orthogonal t z := forall c, present t c -> inner z (boundary c) = 0.   (* z ⊥ B(K_t) *)

(** The Laplacian of K_t is ∂δ + δ∂, where δ has only the cells of K_t. *)
Definition coboundary_at t x : chain K := [ffun τ => if f τ <= t then coboundary x τ else 0].
Definition laplacian t x : chain K := boundary (coboundary_at t x) + coboundary_at t (boundary x).

Definition subspace U := U 0 /\ forall a x y, U x -> U y -> U (a *: x + y).
Definition basis U X := free X /\ forall z, U z <-> z \in <<X>>%VS.
Definition dimension U r := exists2 X, basis U X & size X = r.

(** Definition 2. A cycle is born with its last cell, and dies when it gains a coboundary, or else at N.
    Its span [birth, death) is written as a pair. *)
Definition birth z : R := \big[Num.max/0]_(σ | z σ != 0) f σ.
Definition death z : R := \big[Num.min/N]_(τ | coboundary z τ != 0) f τ.
Definition length z : R := Num.max 0 (death z - birth z).
Definition bars X := [seq (birth z, death z) | z <- X & birth z < death z].

(** Definitions 3 and 4. The type [seqlexi] compares lists in the lexicographic order. *)
Definition lengths X : seqlexi R := [seq length z | z <- X].
Definition maximal U X := basis U X /\ forall Y, basis U Y -> (lengths Y <= lengths X)%O.
Definition barcode B := exists2 X, maximal is_cycle X & perm_eq B (bars X).

(** X is adapted if each combination uses only vectors that are born no later and die no earlier than it.
    So the span of a combination is the intersection of the spans of the vectors in it. *)
Definition outlives x z := (birth x <= birth z) && (death z <= death x).
Definition adapted X := forall z, z \in <<X>>%VS -> z \in <<[seq x <- X | outlives x z]>>%VS.

(** For Section 5.4: r(s,t) is the dimension of ℍ(K_s) ∩ ℍ(K_t), and 0 at t = N. *)
Definition survives s t z := harmonic s z /\ harmonic t z.
Definition rank_table (r : R -> R -> nat) :=
  (forall s t, s <= t < N -> dimension (survives s t) (r s t)) /\ forall s, r s N = 0%N.
Definition just_before s t := s < t /\ forall σ, f σ < t -> f σ <= s.

(** For Lemma 4: Y extends X to a basis, and no other extension has longer spans. *)
Definition best_extension U X Y :=
  basis U (X ++ Y) /\ forall Y', basis U (X ++ Y') -> (lengths Y' <= lengths Y)%O.

(** For certificates, in which each cell has a place in a list. *)
Definition is_last (place : cell K -> nat) z σ :=
  z σ != 0 /\ forall ρ, z ρ != 0 -> (place ρ <= place σ)%N.
Definition is_first_coface (place : cell K -> nat) z τ :=
  coboundary z τ != 0 /\ forall ρ, coboundary z ρ != 0 -> (place τ <= place ρ)%N.
Definition listed_in_order (place : cell K -> nat) :=
  injective place /\ forall σ τ, (place σ <= place τ)%N -> f σ <= f τ.
Definition none_shared (has : chain K -> cell K -> Prop) X :=
  forall (i j : 'I_(size X)) σ, has X`_i σ -> has X`_j σ -> i = j.    (* X`_i is entry i of X *)
End OneFiltration.

Section TwoFiltrations.
Variables (K L : complex) (ε : R).

(** Definition 1, with chain maps; and Definition 5, with ρ ≥ 2ε as in the errata. *)
Definition chain_map_within (f : filtration K) (g : filtration L) (φ : chain K -> chain L) :=
  [/\ linear φ, forall x, boundary (φ x) = φ (boundary x),
      forall p x, of_degree p x -> of_degree p (φ x)
    & forall t x, present f t x -> present g (t + ε) (φ x)].
Definition preserving (f : filtration K) (g : filtration L) p (φ : chain K -> chain L) :=
  forall α ρ z, ε *+ 2 <= ρ -> harmonic f p α z -> cocycle_at f (α + ρ) z -> cocycle_at g (α + ε) (φ z).

(** An ε-matching pairs bars whose ends are within ε, and leaves out only bars of length up to 2ε.
    So the bottleneck distance is at most ε. If N is more than 2ε above every value, then an endless bar
    is neither left out nor paired with one that ends. For a bar I, I.1 is its birth and I.2 its death. *)
Definition close (I J : R * R) := (`|I.1 - J.1| <= ε) && (`|I.2 - J.2| <= ε).
Definition short (I : R * R) := I.2 - I.1 <= ε *+ 2.
Definition matched (B C : seq (R * R)) := exists pairs B' C',
  [/\ perm_eq B ([seq P.1 | P <- pairs] ++ B'), perm_eq C ([seq P.2 | P <- pairs] ++ C'),
      all (fun P => close P.1 P.2) pairs & all short (B' ++ C')].
End TwoFiltrations.

Definition harmonic_interleaving K L ε (f : filtration K) (g : filtration L) p φ ψ :=
  [/\ 0 <= ε, chain_map_within ε f g φ /\ chain_map_within ε g f ψ,
      (forall x, ψ (φ x) = x) /\ (forall y, φ (ψ y) = y)
    & preserving ε f g p φ /\ preserving ε g f p ψ].

(** * 2. Theorems *)

(** Z(K_s) is an increasing flag of subspaces, B(K_t)^⊥ is a decreasing one, and they meet in
    ℍ(K_s) ∩ ℍ(K_t). *)
Definition two_flags : Prop := forall K (f : filtration K) p s t, s <= t ->
  [/\ subspace (cycle_at f p s), subspace (orthogonal f t),
      forall z, cycle_at f p s z -> cycle_at f p t z,
      forall z, orthogonal f t z -> orthogonal f s z
    & forall z, cycle_at f p s z /\ orthogonal f t z <-> harmonic f p s z /\ harmonic f p t z].

(** The harmonic cycles of K_t are the kernel of its Laplacian: ker Δ = ℍ. This needs positive weights. *)
Definition laplacian_kernel : Prop := forall K (f : filtration K) p t z,
  of_degree p z -> present f t z -> laplacian f t z = 0 <-> harmonic f p t z.

(** Lemma 1. Each homology class of K_t has exactly one harmonic cycle. This needs positive weights. *)
Definition harmonic_class : Prop := forall K (f : filtration K) p t z, cycle_at f p t z ->
  exists! h, harmonic f p t h /\ exists2 c, present f t c & z = h + boundary c.

(** The span of a cycle is the time during which it is harmonic. *)
Definition span_is_harmonic_time : Prop := forall K (f : filtration K) p z t,
  is_cycle p z -> z != 0 -> t < N -> harmonic f p t z <-> birth f z <= t < death f z.

(** There is an adapted basis of the cycles, and the spans of any adapted basis are the barcode. *)
Definition adapted_basis : Prop := forall K (f : filtration K) p,
  (exists2 X, basis (is_cycle p) X & adapted f X) /\
  forall X, basis (is_cycle p) X -> adapted f X -> barcode f p (bars f X).

(** Theorem 2. There is a barcode, and only one. *)
Definition uniqueness : Prop := forall K (f : filtration K) p,
  (exists B, barcode f p B) /\ forall B C, barcode f p B -> barcode f p C -> perm_eq B C.

(** A basis whose spans have the greatest total length gives the barcode too. *)
Definition uniqueness_by_total_length : Prop := forall K (f : filtration K) p X, basis (is_cycle p) X ->
  (forall Y, basis (is_cycle p) Y -> \sum_(y <- Y) length f y <= \sum_(x <- X) length f x) ->
  barcode f p (bars f X).

(** The dimension of ℍ(K_s) ∩ ℍ(K_t) is the number of bars that contain s and t. *)
Definition rank_formula : Prop := forall K (f : filtration K) p B s t, barcode f p B -> s <= t < N ->
  dimension (survives f p s t) (count (fun I => (I.1 <= s) && (t < I.2)) B).

(** Theorem 3, repaired, without its running time. With a' just before a and b' just before b,
    the number of bars [a, b) is r(a,b') - r(a,b) - r(a',b') + r(a',b). *)
Definition bars_from_ranks : Prop := forall K (f : filtration K) p B r a' a b' b,
  barcode f p B -> rank_table f p r -> just_before f a' a -> just_before f b' b -> a <= b' -> b <= N ->
  (count_mem (a, b) B + r a b + r a' b' = r a b' + r a' b)%N.

(** Lemma 4. A maximal basis of Z(K_s) has a best extension to Z(K_t). With any best extension it is a
    maximal basis again, in a suitable order. Many cells may enter between s and t, and they may tie. *)
Definition greedy_step : Prop := forall K (f : filtration K) p s t X, s <= t ->
  maximal f (cycle_at f p s) X ->
  (exists Y, best_extension f (cycle_at f p t) X Y) /\
  forall Y, best_extension f (cycle_at f p t) X Y ->
    exists2 X', perm_eq X' (X ++ Y) & maximal f (cycle_at f p t) X'.

(** Lemma 2, repaired. Each end of a span that is longer than 2ε moves by at most ε. *)
Definition box_lemma : Prop := forall K L ε (f : filtration K) (g : filtration L) p φ ψ z,
  harmonic_interleaving ε f g p φ ψ -> is_cycle p z -> z != 0 -> ε *+ 2 < death f z - birth f z ->
  close ε (birth f z, death f z) (birth g (φ z), death g (φ z)).

(** The bound that Sections 2 and 5.5 announce, of which Lemma 3 is the case of a small ε. *)
Definition stability_in_general : Prop := forall K L ε (f : filtration K) (g : filtration L) p φ ψ B C,
  harmonic_interleaving ε f g p φ ψ -> barcode f p B -> barcode g p C -> matched ε B C.

(** Between two functions on one complex, the identity is a harmonic-preserving interleaving. *)
Definition inclusions_preserve : Prop := forall K ε (f g : filtration K) p,
  0 <= ε -> (forall σ, `|f σ - g σ| <= ε) -> harmonic_interleaving ε f g p id id.

(** Theorem 4, for any two filtrations of one complex with the same weights. *)
Definition stability : Prop := forall K ε (f g : filtration K) p B C,
  0 <= ε -> (forall σ, `|f σ - g σ| <= ε) -> barcode f p B -> barcode g p C -> matched ε B C.

(** Stability in the Wasserstein distance of the order k, which the paper does not state. Each bar is in one
    pair of intervals. An empty interval lies on or beyond the diagonal, so a bar that is paired with one
    would cost no more without a partner. If N is far above every value, then the bound leaves no pair of an
    endless bar with one that ends. x ^+ k is the k-th power. *)
Definition wasserstein_stability : Prop := forall K (f g : filtration K) p k B C,
  (0 < k)%N -> barcode f p B -> barcode g p C -> exists pairs : seq ((R * R) * (R * R)),
  [/\ perm_eq B [seq I <- map fst pairs | I.1 < I.2], perm_eq C [seq J <- map snd pairs | J.1 < J.2]
    & \sum_(P <- pairs) (`|P.1.1 - P.2.1| ^+ k + `|P.1.2 - P.2.2| ^+ k)
        <= \sum_(σ | (dim σ == p) || (dim σ == p + 1)%N) `|f σ - g σ| ^+ k].

(** The four conditions of the certificate checker give the barcode. *)
Definition certificate : Prop := forall K (f : filtration K) p place X,
  listed_in_order f place ->                                                  (* 1 *)
  (forall z, z \in X -> is_cycle p z /\ z != 0) ->                            (* 2 *)
  none_shared (is_last place) X /\ none_shared (is_first_coface place) X ->   (* 3 *)
  dimension (@is_cycle K p) (size X) ->                                       (* 4 *)
  barcode f p (bars f X).

(** The ends that the checker prints are those of the span. *)
Definition certificate_ends : Prop := forall K (f : filtration K) place z, listed_in_order f place ->
  [/\ forall σ, is_last place z σ -> birth f z = f σ,
      forall τ, is_first_coface place z τ -> death f z = f τ
    & coboundary z = 0 -> death f z = N].

(** * 3. The program *)

(** The program has integers for times, which it calls levels. [time] gives the value of each level. *)
Variable time : Z -> R.

Definition in_R (a : Z) : R := (int_of_Z a)%:~R.

(** The list describes the filtration f: it has one entry for each cell, and [time] turns levels into values. *)
Record describes (cells : seq entry) (K : complex) (f : filtration K)
    (order : seq (cell K)) (entry_of : cell K -> entry) : Prop := {
  each_once : uniq order /\ forall σ, σ \in order;
  the_entries : cells = map entry_of order;
  the_degrees : forall σ, dim σ = degree (entry_of σ);
  the_faces : forall τ σ, incidence τ σ = in_R (coef (faces (entry_of τ)) (Z.of_nat (index σ order)));
  the_weights : forall σ, weight σ = in_R (over (entry_of σ)) / in_R (under (entry_of σ));
  the_values : forall σ, f σ = time (level (entry_of σ));
  the_levels : forall σ τ, (f σ < f τ) = Z.ltb (level (entry_of σ)) (level (entry_of τ));
  in_order : forall σ τ, (index σ order <= index τ order)%N -> f σ <= f τ }.

Definition timed (bar : Z * option Z) : R * R := (time bar.1, if bar.2 is Some death then time death else N).

(** The program returns the barcode of any filtration that its input describes. *)
Definition program : Prop := forall cells K (f : filtration K) order entry_of p,
  describes cells f order entry_of -> barcode f p (map timed (harmonic_bars cells p)).

(** A valid input describes a filtration, for any increasing choice of times. *)
Definition valid_input : Prop := forall cells, valid cells ->
  {in map level cells, forall a, 0 <= time a < N} ->
  {in map level cells &, forall a b, Z.ltb a b -> time a < time b} ->
  exists K (f : filtration K) order entry_of, describes cells f order entry_of.
End Statements.
