(** Program.v, translated to OCaml with Zarith's integers. The translation is trusted, and so is this file. *)
From Coq Require Import ZArith Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From Harmonic Require Import Program.

Extract Constant Z.gcd => "Big_int_Z.gcd_big_int".
Extract Constant Z.leb => "Big_int_Z.le_big_int".
Extract Constant Z.ltb => "Big_int_Z.lt_big_int".

Extraction "proved.ml" valid valid_entry harmonic_bars.
