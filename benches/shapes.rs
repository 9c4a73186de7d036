//! Programs that have very many of one thing. The tests share this file.

/// What there are many of, the command that it strains, and the program with so many.
pub type Shape = (&'static str, &'static str, fn(usize) -> String);

pub const SHAPES: [Shape; 8] = [
    ("constructors, each with a predicate", "run", predicates),
    ("strings in a `match`, each looked up", "run", strings),
    ("exported types", "build", exported_types),
    ("fields read from one parameter", "run", fields_of_a_parameter),
    ("fields, each with an accessor", "run", accessors),
    ("local functions that call their `let rec`", "run", local_functions),
    ("the same", "build", local_functions),
    ("constructors, each with a predicate", "build", predicates),
];

fn each(count: usize, separator: &str, write: impl Fn(usize) -> String) -> String {
    (0..count).map(write).collect::<Vec<_>>().join(separator)
}

// Each program prints `count`.

fn predicates(count: usize) -> String {
    let constructors = each(count, " | ", |n| if n % 2 == 0 { format!("C{n}") } else { format!("C{n} Nat") });
    let argument = |n: usize, text| if n.is_multiple_of(2) { "" } else { text };
    let tests =
        each(count, "", |n| format!("let is{n} t = match t with | C{n}{} -> 1 | _ -> 0 end;\n", argument(n, " _")));
    let pairs = each(count, ", ", |n| format!("(is{n}, C{n}{})", argument(n, " 0")));
    format!("type T = {constructors};\n{tests}sum (map (λ(is, t). is t) [{pairs}])")
}

fn strings(count: usize) -> String {
    let arms = each(count, "", |n| format!("| \"key{n}\" -> {n}\n"));
    format!(
        "let f text = match text with\n{arms}| _ -> 0 end;\nlength (filter (λn. f (\"key\" ++ show n) == n) (range 0 {count}))"
    )
}

fn exported_types(count: usize) -> String {
    each(count, "", |n| format!("pub type T{n} = C{n} Nat;\npub let make{n} x = C{n} x;\n")) + &count.to_string()
}

fn record(count: usize) -> String {
    format!("let record = {{{}}};\n", each(count, ", ", |n| format!("field{n} = 1")))
}

fn fields_of_a_parameter(count: usize) -> String {
    format!("{}let total r = {};\ntotal record", record(count), each(count, " + ", |n| format!("r.field{n}")))
}

fn accessors(count: usize) -> String {
    let accessors = each(count, "", |n| format!("let get{n} r = r.field{n};\n"));
    format!("{}{accessors}{}", record(count), each(count, " + ", |n| format!("get{n} record")))
}

fn local_functions(count: usize) -> String {
    let functions = each(count, "", |n| format!("  let step{n} x = outer (x + 1) in\n"));
    let arms = each(count, "", |n| format!("  | {n} -> step{n} i\n"));
    format!("let rec outer i =\n{functions}  match i with\n{arms}  | _ -> i end;\nouter {}", count - 50)
}
