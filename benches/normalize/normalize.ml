(* A plain higher-order normaliser, as the peer of `lambdac normalize --de-bruijn`.

   Terms are OCaml functions, so ocamlopt compiles them along with the normaliser. It builds the
   normal form of numeral.lambda or tree.lambda, and prints the same text as lambdac. It recurses as
   deeply as the numeral is large, so run it after `ulimit -s unlimited`. *)

type value = Level of int | Stuck of value * value | Function of (value -> value)
type term = Index of int | Apply of term * term | Lambda of term

let ( $ ) f x = match f with Function body -> body x | _ -> Stuck (f, x)

let rec read_back depth = function
  | Level level -> Index (depth - 1 - level)
  | Stuck (f, x) -> Apply (read_back depth f, read_back depth x)
  | Function body -> Lambda (read_back (depth + 1) (body (Level depth)))

let rec print out = function
  | Index index when index < 10 -> Buffer.add_char out (Char.chr (Char.code '0' + index))
  | Index index -> Buffer.add_string out (string_of_int index)
  | Lambda body -> Buffer.add_string out "λ "; print out body
  | Apply (f, x) -> print out f; Buffer.add_char out ' '; print_argument out x

and print_argument out = function
  | Index _ as index -> print out index
  | term -> Buffer.add_char out '('; print out term; Buffer.add_char out ')'

let lambda2 body = Function (fun a -> Function (fun b -> body a b))
let times = lambda2 (fun m n -> lambda2 (fun s z -> m $ (n $ s) $ z))
let two = lambda2 (fun s z -> s $ (s $ z))
let five = lambda2 (fun s z -> s $ (s $ (s $ (s $ (s $ z)))))

let numeral () =
  let ten = times $ two $ five in
  let hundred = times $ ten $ ten in
  let ten_thousand = times $ hundred $ hundred in
  let million = times $ ten_thousand $ hundred in
  times $ million $ five

let tree () =
  let twenty = times $ two $ (times $ two $ five) in
  let leaf = lambda2 (fun l _ -> l) in
  let node = lambda2 (fun left right -> lambda2 (fun l n -> n $ (left $ l $ n) $ (right $ l $ n))) in
  twenty $ Function (fun tree -> node $ tree $ tree) $ leaf

let () =
  (* Each minor collection scans the whole stack, so the default heap would make this peer slow. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 64 * 1024 * 1024 };
  let value =
    match Sys.argv with
    | [| _; "numeral" |] -> numeral ()
    | [| _; "tree" |] -> tree ()
    | _ -> prerr_endline "usage: normalize (numeral | tree)"; exit 2
  in
  let out = Buffer.create 65536 in
  print out (read_back 0 value);
  Buffer.add_char out '\n';
  Buffer.output_buffer stdout out
