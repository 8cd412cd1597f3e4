(* proved-barcode [FILE]

   Reads FILE, or else standard input, as `exacthcb convert --format boundary --values rank` writes it.
   Prints a line "degree birth death" for each bar, with ranks as its ends.

   This file is not proved. It only reads and prints: Proved.valid decides whether the input is a
   filtration, and Proved.harmonic_bars computes the bars. *)

let name = if Array.length Sys.argv > 1 then Sys.argv.(1) else "standard input"

let refuse message =
  prerr_endline ("error: " ^ message);
  exit 2

let refuse_at number cause = refuse (Printf.sprintf "%s, line %d: %s" name number cause)

let rec natural n = if n = 0 then Proved.O else Proved.S (natural (n - 1))
let rec of_natural = function Proved.O -> 0 | Proved.S n -> 1 + of_natural n

let words text =
  String.map (fun c -> if c = '\t' || c = '\r' then ' ' else c) text
  |> String.split_on_char ' '
  |> List.filter (fun word -> word <> "")

let matches pattern word = Str.string_match (Str.regexp (pattern ^ "$")) word 0

let integer what word =
  if matches "[-+]?[0-9]+" word then Z.of_string word
  else failwith (Printf.sprintf "expected %s, not %S" what word)

let dimension word =
  if matches "[0-9][0-9]?[0-9]?" word then int_of_string word
  else failwith (Printf.sprintf "expected a dimension, not %S" word)

let weight word =
  if matches "[0-9]+\\([./][0-9]+\\)?" word then Q.of_string word
  else failwith (Printf.sprintf "expected a weight such as 2, 0.5 or 1/3, not %S" word)

let rec terms = function
  | [] -> []
  | [ _ ] -> failwith "the last face has no coefficient"
  | place :: coefficient :: rest ->
      (integer "a place" place, integer "an integer coefficient" coefficient) :: terms rest

let entry = function
  | dim :: value :: given :: faces ->
      let w = weight given in
      { Proved.degree = natural (dimension dim);
        level = integer "an integer as the value (convert with --values rank)" value;
        faces = terms faces; over = Q.num w; under = Q.den w }
  | _ -> failwith "expected a dimension, a value and a weight"

(* The cells with the numbers of their lines, and the highest degree that the header allows. *)
let read channel =
  let cells = ref [] and max_degree = ref max_int and number = ref 0 in
  let read_line line =
    let parts = String.split_on_char '#' line in
    (match List.map words parts with
    | _ :: [ "exacthcb-boundary"; "version"; "1" ] :: _ -> ()
    | _ :: [ "exacthcb-boundary"; "version"; "1"; "max-degree"; p ] :: _ -> max_degree := dimension p
    | _ :: ("exacthcb-boundary" :: _) :: _ -> failwith "this is not version 1 of the boundary format"
    | _ -> ());
    match words (List.hd parts) with [] -> () | content -> cells := (!number, entry content) :: !cells
  in
  (try
     while true do
       incr number;
       read_line (input_line channel)
     done
   with
  | End_of_file -> ()
  | Failure cause -> refuse_at !number cause);
  (List.rev !cells, !max_degree)

let refuse_invalid numbered cells =
  match List.find_opt (fun (_, cell) -> not (Proved.valid_entry cells cell)) numbered with
  | Some (number, _) ->
      refuse_at number
        "a cell needs a positive weight, and a boundary that is a cycle of cells with one dimension less \
         and no larger value"
  | None -> refuse (name ^ ": the cells are not in the order of their values")

let print_bar p (birth, death) =
  Printf.printf "%d %s %s\n" p (Z.to_string birth) (Option.fold ~none:"inf" ~some:Z.to_string death)

let () =
  if Array.length Sys.argv > 2 then refuse "give one file: proved-barcode FILE";
  let numbered, max_degree =
    try read (if Array.length Sys.argv > 1 then open_in name else stdin) with Sys_error cause -> refuse cause
  in
  let cells = List.map snd numbered in
  if not (Proved.valid cells) then refuse_invalid numbered cells;
  let top = List.fold_left (fun top cell -> max top (of_natural cell.Proved.degree)) (-1) cells in
  for p = 0 to min top max_degree do
    List.iter (print_bar p) (Proved.harmonic_bars cells (natural p))
  done
