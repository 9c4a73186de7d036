(* Statistics on generated measurements: it standardises them, finds clusters by k-means, and fits a linear model to each. *)

type sample = { features : float array; target : float }
type model = { weights : float array; bias : float }

let range from below = List.init (below - from) (fun i -> from + i)
let map f xs = List.rev (List.rev_map f xs)
let rec take n = function x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []

let dimensions = 6
let axes = range 0 dimensions

(* Vectors. *)
let square x = x *. x
let dot a b = List.fold_left (fun total i -> total +. a.(i) *. b.(i)) 0. axes
let squared_distance a b = List.fold_left (fun total i -> total +. square (a.(i) -. b.(i))) 0. axes
let mean xs = List.fold_left ( +. ) 0. xs /. float_of_int (List.length xs)

let deviation xs =
  let centre = mean xs in
  sqrt (mean (map (fun x -> square (x -. centre)) xs))

let standardise samples =
  let column i = map (fun s -> s.features.(i)) samples in
  let centres = Array.init dimensions (fun i -> mean (column i)) in
  let scales = Array.init dimensions (fun i -> deviation (column i)) in
  let scaled features = Array.init dimensions (fun i -> (features.(i) -. centres.(i)) /. scales.(i)) in
  map (fun s -> { s with features = scaled s.features }) samples

(* k-means. *)
let nearest centres point =
  let rec search k best least =
    if k = Array.length centres then best
    else begin
      let distance = squared_distance point centres.(k) in
      if distance < least then search (k + 1) k distance else search (k + 1) best least
    end in
  search 1 0 (squared_distance point centres.(0))

let recentre samples centres =
  let k = Array.length centres in
  let totals = Array.init k (fun _ -> Array.make dimensions 0.) in
  let sizes = Array.make k 0 in
  List.iter (fun s ->
      let c = nearest centres s.features in
      let total = totals.(c) in
      sizes.(c) <- sizes.(c) + 1;
      List.iter (fun i -> total.(i) <- total.(i) +. s.features.(i)) axes)
    samples;
  Array.init k (fun c ->
      match sizes.(c) with
      | 0 -> centres.(c)
      | size -> Array.init dimensions (fun i -> totals.(c).(i) /. float_of_int size))

let rec settle rounds samples centres = if rounds = 0 then centres else settle (rounds - 1) samples (recentre samples centres)

(* A linear model, by gradient descent. *)
let residual model s = dot model.weights s.features +. model.bias -. s.target

let descend samples model =
  let slope = Array.make dimensions 0. in
  let bias_slope = ref 0. in
  List.iter (fun s ->
      let error = residual model s in
      bias_slope := !bias_slope +. error;
      List.iter (fun i -> slope.(i) <- slope.(i) +. error *. s.features.(i)) axes)
    samples;
  let rate = 0.1 /. float_of_int (List.length samples) in
  { weights = Array.init dimensions (fun i -> model.weights.(i) -. rate *. slope.(i));
    bias = model.bias -. rate *. !bias_slope }

let fit samples =
  List.fold_left (fun model _ -> descend samples model) { weights = Array.make dimensions 0.; bias = 0. } (range 0 80)

let median xs = List.nth (List.sort (fun (a : float) b -> compare a b) xs) (List.length xs / 2)

(* Generated measurements, around eight centres. *)
let seed = ref 3

let random n =
  seed := !seed * 1021 mod 1048573;
  !seed / 7 mod n

let noise () = float_of_int (random 1000 + random 1000 + random 1000) /. 500. -. 3.

let measure () =
  let group = random 8 in
  let features = Array.init dimensions (fun i -> float_of_int ((group + 1) * (i + 2) mod 9) *. 1.5 +. noise ()) in
  let signal = List.fold_left (fun total i -> total +. float_of_int (i + group) *. features.(i)) 0. axes in
  { features; target = signal /. 10. +. noise () }

let () =
  let checksum = ref 0 in
  for _ = 1 to 12 do
    let samples = standardise (map (fun _ -> measure ()) (range 0 6000)) in
    let centres = settle 25 samples (Array.of_list (map (fun s -> s.features) (take 8 samples))) in
    for c = 0 to 7 do
      let members = List.filter (fun s -> nearest centres s.features = c) samples in
      if List.length members > 0 then begin
        let model = fit members in
        let error = median (map (fun s -> abs_float (residual model s)) members) in
        checksum := (!checksum * 31 + List.length members + int_of_float (floor (error *. 10000.))) mod 1000003
      end
    done
  done;
  print_endline ("checksum " ^ string_of_int !checksum)
