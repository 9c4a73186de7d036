type expr = Number of int | Input | Plus of expr * expr | Times of expr * expr | Quotient of expr * expr
let rec grow depth =
  if depth = 0 then Input
  else if depth mod 3 = 0 then Plus (grow (depth - 1), grow (depth - 1))
  else if depth mod 3 = 1 then Times (grow (depth - 1), Plus (Number depth, grow (depth - 1)))
  else Quotient (grow (depth - 1), Plus (Number 1, grow (depth / 2)))
let both a b f = match (a, b) with (Some x, Some y) -> f x y | _ -> None
let rec eval input expr =
  match expr with
  | Number n -> Some n
  | Input -> Some input
  | Plus (a, b) -> both (eval input a) (eval input b) (fun x y -> Some ((x + y) mod 10007))
  | Times (a, b) -> both (eval input a) (eval input b) (fun x y -> Some (x * y mod 10007))
  | Quotient (a, b) -> both (eval input a) (eval input b) (fun x y -> if y = 0 then None else Some (x / y))
let expr = grow 14
let rec rounds n total =
  if n = 0 then total else rounds (n - 1) (match eval n expr with Some x -> total + x | None -> total + 1)
let () = print_endline (string_of_int (rounds 4000 0))
