//! The names of aliases in messages. Hovers and reference pages print types the same way.

use crate::support::Project;

const SHOP: &str = "pub alias Order = {id: String, seats: Nat}; pub alias Box 'a = {item: 'a};
    pub let size (o: Order) = o.seats; pub let open (b: Box 'a) = b.item;
    pub let late o = o.seats + size o;";

const ALIASES: &str = "import \"shop.lambda\" as shop;
    alias Cents = Nat; alias Count = Nat; alias Celsius = {degrees: Float}; alias Kelvin = {degrees: Float};
    alias Named 'r = {name: String | 'r};";

/// The type of `f`, as a message shows it.
fn shown(definitions: &str) -> String {
    let project = Project::of(format!("{ALIASES}\n{definitions};\n(f : Unit)")).with("shop.lambda", SHOP);
    let report = project.lambdac(&["check", "--format", "short", "main.lambda"]).exits(1).stderr;
    let found = report.trim_end().split_once("expected `Unit`, found `").filter(|_| report.lines().count() == 1);
    found.unwrap_or_else(|| panic!("{report}")).1.trim_end_matches('`').to_owned()
}

#[track_caller]
fn assert_shown(cases: &[(&str, &str)]) {
    let found: Vec<_> = cases.iter().map(|(source, _)| shown(source)).collect();
    assert_eq!(found, cases.iter().map(|(_, expected)| *expected).collect::<Vec<_>>());
}

#[test]
fn a_record_that_meets_an_alias_late_has_its_name() {
    assert_shown(&[
        ("let f = shop.late", "Order -> Nat"),
        ("let f o = (o.seats, [o], shop.size o)", "Order -> (Nat, List Order, Nat)"),
        ("let f a b = if a == b then shop.size b else 0", "Order -> Order -> Nat"),
        ("let f o = {o with seats = shop.size o}", "Order -> Order"),
        ("let f ({seats} as o) = seats + shop.size o", "Order -> Nat"),
        ("let f b = (b.item + 1, shop.open b)", "Box Nat -> (Nat, Nat)"),
        (
            "let g b = (b.item, shop.open b); let f = (g, λb. fst (g b) ++ \"\")",
            "(Box 'a -> ('a, 'a), Box String -> String)",
        ),
        ("let g (n: Named 'r) = n.name; let f p = (p.age + 1, g p)", "Named {age: Nat | 'a} -> (Nat, String)"),
        ("alias Any 'r = {| 'r}; let g (a: Any 'r) = a; let f p = [p.x, (g p).x + 1]", "{x: Nat | 'a} -> List Nat"),
    ]);
}

#[test]
fn aliases_of_one_shape_are_not_taken_for_each_other() {
    let convert = "let convert (c: Celsius) : Kelvin = c;";
    assert_shown(&[
        (&format!("{convert} let f x = convert x"), "Celsius -> Kelvin"),
        (&format!("{convert} let f x = (x.degrees, convert x)"), "{degrees: Float} -> (Float, Kelvin)"),
        ("let c (x: Celsius) = 1; let k (x: Kelvin) = 1; let f x = (x.degrees, k x)", "Kelvin -> (Float, Nat)"),
        (
            "let c (x: Celsius) = 1; let k (x: Kelvin) = 1; let f x = (x.degrees, k x + c x)",
            "{degrees: Float} -> (Float, Nat)",
        ),
        ("let f (price: Cents) (n: Count) = n * price", "Cents -> Count -> Nat"),
        ("let f (a: Cents) (b: Cents) = a + b", "Cents -> Cents -> Cents"),
    ]);
}

#[test]
fn an_alias_is_qualified_where_its_name_means_something_else() {
    assert_shown(&[
        ("alias Order = Bool; let f = shop.size", "shop.Order -> Nat"),
        ("type Order = Mine; let f = shop.size", "shop.Order -> Nat"),
        ("alias Order = Bool; let f (o: Order) p = shop.size p", "main.Order -> shop.Order -> Nat"),
        ("let f o = compare 1 (shop.size o)", "shop.Order -> Order"),
        ("alias T = Nat; let f (x: T) = [x]; alias T = String", "T@main.lambda:4:7 -> List T@main.lambda:4:7"),
        ("alias T = Nat; alias T = String; let f (x: T) = [x]", "T -> List T"),
        ("alias Int = String; let f (x: Int) = 1", "main.Int -> Nat"),
    ]);
}

#[test]
fn the_arguments_of_an_alias_are_instantiated_with_its_type() {
    let rows = "alias Aged 'r = {age: Nat | 'r}; let named (n: Named 'r) = n; let aged (a: Aged 'r) = a;";
    let expected = "Aged {name: String | 'a} -> Named {age: Nat | 'a}";
    assert_shown(&[
        (&format!("{rows} let f p = named (aged p)"), expected),
        (&format!("{rows} let g p = named (aged p); let f p = g p"), expected),
        (&format!("{rows} let f = let g p = named (aged p) in λp. g p"), expected),
    ]);
}

#[test]
fn check_types_writes_aliases_out() {
    Project::of(SHOP)
        .shell("lambdac check --types main.lambda | tail -1")
        .prints("late : {id: String, seats: Nat} -> Nat\n");
}
