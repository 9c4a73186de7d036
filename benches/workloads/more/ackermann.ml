let rec ackermann m n =
  if m = 0 then n + 1 else if n = 0 then ackermann (m - 1) 1 else ackermann (m - 1) (ackermann m (n - 1))
let rec rounds n total = if n = 0 then total else rounds (n - 1) (total + ackermann 3 8)
let () = print_endline (string_of_int (rounds 30 0))
