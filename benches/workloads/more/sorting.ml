let rec numbers seed n xs = if n = 0 then xs else numbers ((seed * 75 + 74) mod 65537) (n - 1) (seed :: xs)
let rec split xs left right = match xs with [] -> (left, right) | x :: rest -> split rest (x :: right) left
let rec merge before xs ys =
  match (xs, ys) with
  | ([], _) -> ys
  | (_, []) -> xs
  | (x :: a, y :: b) -> if before x y then x :: merge before a ys else y :: merge before xs b
let rec order before xs =
  match xs with
  | [] | [_] -> xs
  | _ -> let (left, right) = split xs [] [] in merge before (order before left) (order before right)
let digest xs = List.fold_left (fun total x -> (total * 31 + x) mod 1000003) 0 xs
let rec rounds n total =
  if n = 0 then total else rounds (n - 1) ((total + digest (order (fun (a : int) b -> a <= b) (numbers n 2000 []))) mod 1000003)
let () = print_endline (string_of_int (rounds 1000 0))
