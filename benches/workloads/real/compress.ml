(* Compresses generated text by finding repeats and then Huffman coding, and expands it again. *)

module Table = Map.Make (struct type t = int let compare (a : int) b = compare a b end)

type token = Literal of int | Repeat of int * int
type tree = Symbol of int | Fork of tree * tree

let rec range from below = if from >= below then [] else from :: range (from + 1) below
let map f xs = List.rev (List.rev_map f xs)
let flat_map f xs = List.rev (List.fold_left (fun all x -> List.rev_append (f x) all) [] xs)

(* Repeats: each position remembers the last one that began with the same three bytes. *)
let window = 255
let hash i bytes = (bytes.(i) * 961 + bytes.(i + 1) * 31 + bytes.(i + 2)) mod 1024

let rec common (bytes : int array) a b n =
  if n < 40 && b + n < Array.length bytes && bytes.(a + n) = bytes.(b + n) then common bytes a b (n + 1) else n

let tokens bytes =
  let last = Array.make 1024 None in
  let rec from i found =
    if i = Array.length bytes then List.rev found
    else if i + 3 > Array.length bytes then from (i + 1) (Literal bytes.(i) :: found)
    else begin
      let slot = hash i bytes in
      let earlier = last.(slot) in
      last.(slot) <- Some i;
      match earlier with
      | Some j when i - j <= window && common bytes j i 0 >= 3 ->
        let size = common bytes j i 0 in
        from (i + size) (Repeat (i - j, size) :: found)
      | _ -> from (i + 1) (Literal bytes.(i) :: found)
    end in
  from 0 []

(* A repeat is two symbols: its size above 256, and its distance. *)
let symbols = function Literal byte -> [ byte ] | Repeat (distance, size) -> [ 256 + size; distance ]

let expand symbols =
  let bytes = Buffer.create 16 in
  let rec go = function
    | [] -> Buffer.contents bytes
    | size :: distance :: rest when size >= 256 ->
      for _ = 256 to size - 1 do Buffer.add_char bytes (Buffer.nth bytes (Buffer.length bytes - distance)) done;
      go rest
    | byte :: rest -> Buffer.add_char bytes (Char.chr byte); go rest in
  go symbols

(* Huffman's code. *)
let frequencies symbols =
  let one_more = function None -> Some 1 | Some n -> Some (n + 1) in
  List.fold_left (fun counts s -> Table.update s one_more counts) Table.empty symbols

let rec insert ((weight : int), tree) trees =
  match trees with
  | (w, t) :: rest when w <= weight -> (w, t) :: insert (weight, tree) rest
  | _ -> (weight, tree) :: trees

let rec combine = function
  | [] -> failwith "nothing to code"
  | [ (_, tree) ] -> tree
  | (wa, a) :: (wb, b) :: rest -> combine (insert (wa + wb, Fork (a, b)) rest)

let tree_of symbols =
  frequencies symbols |> Table.bindings
  |> List.stable_sort (fun (_, (a : int)) (_, b) -> compare a b)
  |> map (fun (symbol, n) -> (n, Symbol symbol))
  |> combine

let rec codes path tree table =
  match tree with
  | Symbol s -> Table.add s (List.rev path) table
  | Fork (zero, one) -> codes (true :: path) one (codes (false :: path) zero table)

let encode tree symbols =
  let table = codes [] tree Table.empty in
  flat_map (fun s -> match Table.find_opt s table with Some code -> code | None -> []) symbols

let decode root bits =
  let rec walk tree bits found =
    match (tree, bits) with
    | Symbol s, _ -> walk root bits (s :: found)
    | Fork _, [] -> List.rev found
    | Fork (zero, one), bit :: rest -> walk (if bit then one else zero) rest found in
  walk root bits []

(* Generated text. *)
let seed = ref 5

let random n =
  seed := !seed * 1021 mod 1048573;
  !seed / 7 mod n

let syllables = [| "la"; "mb"; "da"; "ty"; "pe"; "ter"; "re"; "duc"; "tion"; "al"; "pha"; "be"; "ta" |]
let word () = String.concat "" (map (fun _ -> syllables.(random (1 + random 13))) (range 0 (1 + random 3)))
let sentence () = String.concat " " (map (fun _ -> word ()) (range 0 (3 + random 9))) ^ "."

let () =
  let plain = ref 0 and packed = ref 0 and checksum = ref 0 in
  for _ = 1 to 600 do
    let text = String.concat "\n" (map (fun _ -> sentence ()) (range 0 (40 + random 80))) in
    let bytes = Array.init (String.length text) (fun i -> Char.code text.[i]) in
    let symbols = flat_map symbols (tokens bytes) in
    let tree = tree_of symbols in
    let bits = encode tree symbols in
    assert (expand (decode tree bits) = text);
    plain := !plain + Array.length bytes;
    packed := !packed + (List.length bits + 7) / 8;
    checksum := List.fold_left (fun sum bit -> (sum * 2 + if bit then 1 else 0) mod 1000003) !checksum bits
  done;
  print_endline
    ("plain " ^ string_of_int !plain ^ ", packed " ^ string_of_int !packed ^ ", checksum " ^ string_of_int !checksum)
