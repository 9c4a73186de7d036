let longest = ref 0
let start = ref 1
let () =
  while !start < 100000 * 8 do
    let n = ref (!start mod 100000 + 1) in
    let steps = ref 0 in
    while !n <> 1 do
      n := if !n mod 2 = 0 then !n / 2 else 3 * !n + 1;
      steps := !steps + 1
    done;
    if !steps > !longest then longest := !steps;
    start := !start + 1
  done;
  print_endline (string_of_int !longest)
