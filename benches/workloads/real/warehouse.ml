(* A simulation of a warehouse. Events wait in a heap, orders are checked and priced, and stock that runs low is ordered again. *)

module Table = Map.Make (String)

type item = { price : int; on_hand : int; sold : int; is_awaited : bool }
type line = { sku : string; quantity : int }
type tier = Basic | Silver | Gold

type event =
  | Order of { customer : string; tier : tier; lines : line list }
  | Delivery of string * int
  | Return of line
  | Audit

type refusal = Empty | Unknown of string | Short of string * int | OverLimit of int

(* A leftist heap of events by their times. *)
type heap = Leaf | Node of int * int * event * heap * heap

let rank = function Leaf -> 0 | Node (r, _, _, _, _) -> r
let node time event a b =
  if rank a >= rank b then Node (rank b + 1, time, event, a, b) else Node (rank a + 1, time, event, b, a)

let rec merge a b =
  match (a, b) with
  | Leaf, heap | heap, Leaf -> heap
  | Node (_, ta, ea, la, ra), Node (_, tb, eb, lb, rb) ->
    if ta <= tb then node ta ea la (merge ra b) else node tb eb lb (merge a rb)

let schedule time event heap = merge heap (Node (1, time, event, Leaf, Leaf))

(* The rules. *)
let bind result f = match result with Ok x -> f x | Error reason -> Error reason

let discount tier total =
  match tier with
  | Basic -> 0
  | Silver -> if total > 5000 then total / 20 else 0
  | Gold -> total / 10

let take_line stock line =
  bind (match Table.find_opt line.sku stock with Some item -> Ok item | None -> Error (Unknown line.sku)) (fun item ->
    if item.on_hand < line.quantity then Error (Short (line.sku, item.on_hand))
    else
      let left = { item with on_hand = item.on_hand - line.quantity; sold = item.sold + line.quantity } in
      Ok (Table.add line.sku left stock, item.price * line.quantity))

let rec take_lines stock total = function
  | [] -> Ok (stock, total)
  | line :: rest -> bind (take_line stock line) (fun (stock, cost) -> take_lines stock (total + cost) rest)

let fill stock tier lines =
  if lines = [] then Error Empty
  else
    bind (take_lines stock 0 lines) (fun (stock, total) ->
      let due = total - discount tier total in
      if tier = Basic && due > 30000 then Error (OverLimit due) else Ok (stock, due))

let describe = function
  | Empty -> "empty"
  | Unknown sku -> "no such item as " ^ sku
  | Short (sku, left) -> "only " ^ string_of_int left ^ " of " ^ sku
  | OverLimit due -> string_of_int due ^ " is over the limit"

(* Generated orders. *)
let seed = ref 11

let random n =
  seed := !seed * 1021 mod 1048573;
  !seed / 7 mod n

let sku i = "SKU-" ^ string_of_int i
let rec range from below = if from >= below then [] else from :: range (from + 1) below
let rec map f = function [] -> [] | x :: rest -> let y = f x in y :: map f rest

let new_order () =
  let id = random 500 in
  let lines = map (fun _ -> let sku = sku (random 203) in { sku; quantity = 1 + random 6 }) (range 0 (random 6)) in
  let tier = if id mod 7 = 0 then Gold else if id mod 3 = 0 then Silver else Basic in
  Order { customer = "customer " ^ string_of_int id; tier; lines }

(* The simulation. *)
type state = { stock : item Table.t; accounts : int Table.t; events : heap; log : string list; checksum : int }

let restock time state line =
  match Table.find_opt line.sku state.stock with
  | Some item when item.on_hand < 10 && not item.is_awaited ->
    { state with
      stock = Table.add line.sku { item with is_awaited = true } state.stock;
      events = schedule (time + 200 + random 900) (Delivery (line.sku, 60)) state.events }
  | _ -> state

let change sku f stock = match Table.find_opt sku stock with Some item -> Table.add sku (f item) stock | None -> stock

let handle time event state =
  match event with
  | Order { customer; tier; lines } -> begin
    let wait = 1 + random 400 in
    let state = { state with events = schedule (time + wait) (new_order ()) state.events } in
    match fill state.stock tier lines with
    | Ok (stock, due) ->
      let pay paid = Some (((match paid with Some n -> n | None -> 0) + due) mod 1000003) in
      let accounts = Table.update customer pay state.accounts in
      let events =
        match lines with
        | first :: _ when due mod 11 = 0 -> schedule (time + 500) (Return first) state.events
        | _ -> state.events in
      List.fold_left (restock time) { state with stock; accounts; events } lines
    | Error refusal -> { state with log = (string_of_int time ^ ": " ^ customer ^ ": " ^ describe refusal) :: state.log }
  end
  | Delivery (sku, quantity) ->
    { state with stock = change sku (fun i -> { i with on_hand = i.on_hand + quantity; is_awaited = false }) state.stock }
  | Return line -> { state with stock = change line.sku (fun i -> { i with on_hand = i.on_hand + line.quantity }) state.stock }
  | Audit ->
    let value = Table.fold (fun _ item total -> total + item.price * item.on_hand) state.stock 0 in
    let written = List.fold_left ( + ) 0 (map String.length state.log) in
    let checksum = (state.checksum * 31 + value + written) mod 1000003 in
    { state with checksum; log = []; events = schedule (time + 1000) Audit state.events }

let rec simulate until state =
  match state.events with
  | Node (_, time, event, left, right) when time < until ->
    simulate until (handle time event { state with events = merge left right })
  | _ -> state

let item i = (sku i, { price = 100 + i * 37 mod 2900; on_hand = 40; sold = 0; is_awaited = false })

let () =
  let final =
    simulate 1000000
      { stock = List.fold_left (fun stock (sku, item) -> Table.add sku item stock) Table.empty (map item (range 0 200));
        accounts = Table.empty;
        events = List.fold_left (fun heap time -> schedule time (new_order ()) heap) (schedule 1000 Audit Leaf) (range 0 40);
        log = [];
        checksum = 0 } in
  let sold = Table.fold (fun _ item total -> total + item.sold) final.stock 0 in
  let paid = Table.fold (fun _ amount total -> (total + amount) mod 1000003) final.accounts 0 in
  print_endline
    ("sold " ^ string_of_int sold ^ ", paid " ^ string_of_int paid ^ ", checksum " ^ string_of_int final.checksum)
