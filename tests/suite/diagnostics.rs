//! A snapshot of each kind of message, as a person sees it. `cargo insta review` shows changes.

use lambdac::{RunOptions, Source};

use crate::support::Project;

const SHAPES: &str = "pub type Shape = Dot | Square Nat;\nlet secret = 1;\npub let area (s: Shape) = 0;\n";

/// The program, and all that checking and running it reports.
fn report(text: &str) -> String {
    let source = Source::new("main.lambda", text)
        .with_file("shapes.lambda", SHAPES)
        .with_file("plane.lambda", SHAPES)
        .with_file("points.lambda", "pub alias Point = {x: Nat};\npub let norm (p: Point) = p.x;\n")
        .with_file("rates.csv", "code,rate\nEUR,1.1;\nUSD,1\n")
        .with_file("wrong.lambda", "pub let n = 1 + true;\n")
        .with_file("circle.lambda", "import \"./main.lambda\" as main;\n");
    let checked = lambdac::check(&source);
    let mut options = RunOptions::default();
    (options.max_steps, options.max_memory_mib) = (Some(10_000_000), 16);
    let failure = checked.program().and_then(|program| program.run(&options).failure);
    let report: String =
        checked.diagnostics().iter().chain(checked.advice()).chain(&failure).map(ToString::to_string).collect();
    assert!(!report.is_empty(), "nothing is wrong with {text}");
    report
}

fn compare(name: &str, report: &str) {
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, report);
    });
}

macro_rules! snapshots {
    ($($name:ident: $source:expr,)*) => {$(
        #[test]
        fn $name() {
            compare(stringify!($name), &report(&$source));
        }
    )*};
}

// Syntax
snapshots! {
    generic_needs_a_narrower_word: "let half (x: number) = x * 0.5",
    generic_at_one_type: "let next (x: whole) = succ x",
    function_as_data: "json.encode {rule = succ}",
    variable_as_data: "let line (x: 'a) = json.encode x",
    growing_as_data: "type N 'a = Z | S 'a (N ('a, 'a));\njson.encode (S 1 Z)",
    undecided_data: "let rows = csv.decode \"1\"",
    undecided_fields_are_encoded: "let bump text =\n  result.map (λo. json.encode {o with n = o.n + 1}) (json.decode text)",
    conversion_after_use: "type T = T;\njson.encode T;\ntype T as Nat with {read = λ_. Ok T, write = λ_. 0}",
    conversion_of_a_base_type: "type Nat as Unit with {read = λ_. Ok 0, write = λ_. ()}",
    conversion_without_write: "type T = T;\ntype T as Nat with {read = λ_. Ok T}",
    generic_value: "let zero : exact = 0",
    generic_outside_the_type: "let f () = show (1 : whole)",
    generic_in_a_bare_annotation: "λx: whole. x",
    missing_operand: "let total = 1 + ;",
    end_of_file: "let total =",
    unclosed_bracket: "let a = (1 + 2;\nlet b = a + 1;",
    unclosed_block: "let f x = {\n  print x;\n  x\n\nlet g = 1;",
    wrong_closer: "[1, 2)",
    stray_closer: "let a = 1);",
    if_without_else: "if true then print 1;",
    if_without_then: "if true else 2",
    match_without_end: "let f x = match x with | 0 -> 1 | _ -> 2;",
    statements_in_an_arm: "match 1 with\n| 0 -> print 1; 2\n| _ -> 3\nend",
    arm_without_bar: "match 1 with 0 -> 1 | _ -> 2 end",
    let_without_in: "let f x =\n  let y = x + 1;\nf 1",
    missing_semicolon: "let a = 1\nlet b = a + 1;\nb",
    definition_without_let: "x = 1;\nx + 1",
    function_without_let: "double n = 2 * n;\ndouble 4",
    type_in_a_block: "{ type T = A; 1 }",
    lambda_without_body: "λx;",
    lambda_without_dot: "λx: Nat x + 1",
    double_arrow: "fun x => x",
    equals_in_a_condition: "λx. if x = 1 then 2 else 3",
    equals_in_an_expression: "print (1 = 2)",
    colon_in_a_record: "{x = 1, y: 2}",
    colon_in_the_first_field: "{x: 1}",
    colon_equals: "var x = 1; x := 2",
    semicolons_in_a_list: "[1; 2; 3]",
    fraction_in_a_pattern: "λx. match x with | 3.14 -> 1 | _ -> 0 end",
    single_quotes: "print 'hello'",
    chained_comparison: "λx. 1 < x < 3",
    public_var: "pub var x = 1",
    lower_case_type_name: "type shape = Dot",
    lower_case_type: "let x : int = 1",
    capital_var: "var Count = 1",
    keyword_as_name: "let end = 1",
    keyword_as_parameter: "let f type = 1",
    import_without_name: "import \"./shapes.lambda\";",
    foreign_operator: "!true",
    unknown_character: "1 § 2",
    curly_quotes: "print “hello”",
    curly_closing_quote: "print \"hello”;\n1",
    en_dash: "5 – 3",
    unicode_double_arrow: "λx ⇒ x",
    zero_width_space: "let a\u{200B} = 1",
    control_character: "1 \u{1B}[31m",
    bad_number: "0xFG",
    unclosed_multiline: "print \"\"\"\n  a\n  b\"\"\";",
    unclosed_hole_in_multiline: "print \"\"\"\n  \\(1) \\(\"\\(2)\" ++\n  \"\"\";",
    less_indented: "print \"\"\"\n  a\n b\n  \"\"\";",
    bad_regex: r#"regex.split "\u{41}\\d|+" "a""#,
    bad_escape: r#""C:\data""#,
    unclosed_string: "print \"hello;\n1 + 1",
    unclosed_comment: "1 /* a /* b */",
    each_broken_item_once: "let f x = {\n  let a = (;\n  let b = ];\n  a + b + true\n};\nf 1",
    brackets_too_deep: "(".repeat(20_001),
    chain_too_long: "succ ".repeat(500_001),
}

// Names
snapshots! {
    near_miss: "let counter = 1;\ncountr + countr",
    missing_rec: "let fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)",
    defined_later: "let a () = b ();\nlet b () = 1",
    unqualified_member: "trim \" a \"",
    capital_boolean: "True",
    unknown_type: "λ x: Integer → x",
    misspelt_type: "let x : Strng = \"\"",
    recursive_alias: "alias Stream = (Nat, Unit -> Stream)",
    unknown_constructor: "match head [1] with | Sone n -> n | None -> 0 end",
    unqualified_constructor: "import \"./shapes.lambda\" as shapes;\nλs. match s with | Dot -> 0 | _ -> 1 end",
    unknown_module: "λ(s: shapes.Shape). s",
    private_member: "import \"./shapes.lambda\" as shapes;\nshapes.secret",
    misspelt_member: "string.lenght \"a\"",
    duplicate_field: "{x = 1, x = 2}",
    duplicate_name: "let (a, a) = (1, 2)",
    module_as_value: "string",
    assigning_a_let: "let x = 1;\nx <- 2",
    assigning_a_parameter: "λx. x <- 2",
    unbound_type_variable: "type Box = Box 'a",
    hole_in_a_declaration: "alias Pair = (Nat, _)",
    recursive_value: "let rec ones = 1 :: ones",
    unused_let: "let f x =\n  let y = x + 1 in\n  x",
}

// Types
snapshots! {
    condition: "if 1 then 2 else 3",
    branches: "if true\nthen 1\nelse false",
    arms: "match 1 with\n| 0 -> \"none\"\n| 1 -> 1\n| _ -> 2\nend",
    guard: "match 1 with | n if n -> 1 | _ -> 0 end",
    elements: "[1, true, 3]",
    cons: "1 :: 2",
    equality_operands: "1 == \"1\"",
    argument: "let add a b = a + b;\nadd 1 true",
    inside_a_lambda: "filter (λn. n + 1) [1]",
    annotation: "let name : String = 42",
    plus_on_strings: "\"a\" + \"b\"",
    joining_a_number: "\"n = \" ++ 1",
    joining_lists: "[1] ++ [2]",
    ordering_functions: "[not] < []",
    nat_by_default: "let double n = 2 * n;\ndouble 1.5",
    two_types_of_number: "let mean (xs: List Float) = sum xs / length xs",
    remainder_of_a_fraction: "5.5 % 2",
    negative_argument: "abs -1",
    too_large_for_a_float: "1e400",
    thrown_away: "{ 1 + 1; 2 }",
    empty_braces: "while false {}",
    assigned_value: "var x = 1;\nx <- true",
    pattern_type: "match 1 with | true -> 0 | _ -> 1 end",
    destructuring: "let (a, b) = (1, 2, 3)",
    alternatives_disagree: "match (1, true) with | (x, true) | (0, x) -> 0 | _ -> 1 end",
    updated_field: "{{x = 1} with x = true}",
    recursive_use: "let rec f n = if f n then 1 else 2",
    succ_as_an_argument: "let two f x = f (f x);\ntwo succ 0",
    missing_brackets: "let double n = 2 * n;\ndouble double 1",
    too_many_arguments: "print show 1",
    tuple_for_arguments: "gcd(1, 2)",
    pair_for_the_arguments_of_max: "print (max(1, 2 + 3))",
    too_few_arguments: "let add a b = a + b;\nadd 1 + 2",
    not_a_function: "let n = 3;\nn 4",
    run_on_line: "let a = 1\nprint a",
    run_on_into_a_call: "let f x = x\nf 1",
    rigid_variable: "let bump (x: 'a) = x + 1",
    two_rigid_variables: "let first (a: 'a) (b: 'b) : 'a = b",
    escaping_variable: "λx. let y : 'a = x in y",
    polymorphic_var: "var seen : List 'a = []",
    open_public_type: "var held = [];\npub let peek () = held",
    infinite_type: "λx. x x",
    comparing_functions: "(λx. x) == (λx. x)",
    comparing_a_hidden_function: "type Box = Box (Nat -> Nat);\nsort [Box id]",
    comparing_a_variable: "let same (a: 'a) b = a == b",
    deferred_parameter: "let call (f: Unit -> Unit) = f ();\ncall (when true)",
    misspelt_field: "let person = {name = \"A\", height = 170};\nperson.hieght",
    missing_field: "let total items = map (λitem. item.prise) items;\ntotal [{price = 1}]",
    extra_field: "let origin : {x: Nat} = {x = 0, y = 0}",
    not_a_record: "(1, 2).third",
    large_types: "alias Order = {id: Nat, customer: {name: String, email: String, address: {street: String, postcode: String}}, lines: List {price: Nat, count: Nat}};\n\
        let ship (order: Order) = order.id;\n\
        let order = {id = 1, customer = {name = \"\", email = \"\", address = {street = \"\", postcode = 1234}}, lines = []};\n\
        ship order",
    type_arguments: "let none : List = []",
    row_as_type: "λ(p: {x: Nat | 'a}) (y: 'a). p",
    type_as_row: "alias Named 'r = {name: String | 'r};\nλ(p: Named Nat). p",
    exploding_type: (1..9).fold("let f0 x = (x, x);".to_owned(), |text, n| format!("{text}\nlet f{n} x = f{0} (f{0} x);", n - 1)),
}

// Patterns and modules
snapshots! {
    missing_case: "let first xs = match xs with | [] -> 0 | Some n :: _ -> n end",
    missing_cases: "type Suit = Clubs | Diamonds | Hearts | Spades;\nλs n. match (s, n) with\n| (Clubs, 0) -> 0\n| (Hearts, n) if n > 1 -> 1\nend",
    missing_qualified_case: "import \"./shapes.lambda\" as shapes;\nλs. match s with | shapes.Dot -> 0 end",
    refutable_pattern: "let (x :: _) = [1]",
    constructor_arguments: "match None with | Some -> 0 | None -> 1 end",
    uneven_alternatives: "match Ok 1 with | Ok n | Err _ -> n end",
    deferred_in_a_pattern: "λ(a, ($b: Nat)). a",
    exploding_match: format!("λr. match r with\n{}| _ -> 0\nend", (0..40).map(|n| format!("| {{a{n} = true, b{n} = true}} -> 1\n")).collect::<String>()),
    unreachable_arm: "match 1 with\n| _ -> 0\n| 1 -> 1\nend",
    missing_import: "import \"./shapes\" as shapes;\nshapes.area",
    import_cycle: "import \"./circle.lambda\" as circle",
    error_in_an_import: "import \"./wrong.lambda\" as wrong;\nwrong.n + 1",
    types_of_one_name_in_one_file: "type T = A;\ntype T = B;\n[A, B]",
    types_of_one_name: "import \"./shapes.lambda\" as a;\nimport \"./plane.lambda\" as b;\na.area b.Dot",
}

// Causes, and fixes
snapshots! {
    habit_of_one_word: "const a = 1;\nconst b = 2;",
    habit_of_many_lines: "function add(a, b) {\n  return a + b;\n}\nconsole.log(add(1, 2));",
    habit_with_no_fix: "class Point { constructor(x) { this.x = x; } }\nnew Point(1);",
    shift: "let n = 300;\nn >> 7",
    type_argument: "id [Nat] 0",
    type_as_value: "type Colour = Red;\nshow Colour",
    index_in_a_sum: "let t = [1, 2];\n1 + t[1 - 1] + 2",
    index_of_a_parameter: "let f t = 1 + t[1 - 1] + 2;\nf [1]",
    rest_of_a_list: "match [1] with | [a, b, ..rest] -> a | _ -> 0 end",
    data_import: "import \"./rates.csv\" as rates",
    data_import_without_name: "import \"./rates.csv\"",
    two_tuples_for_numbers: "gcd (1, 2) (3, 4)",
    two_defaults: "let a = 1;\nlet b = 1.5;\na * b",
    conversion_of_a_quotient: "let bill (price: Rational) (used: Int) days = { let share = used / days; price * share }",
    translated_division: "def mean(a, b):\n    return (a + b) / 2",
    foreign_name: "map Just [1]",
    comment_hides_a_semicolon: "let half n = n // 2;\nhalf 10;",
    inner_match_without_end: "λa b.\n  match a with\n  | 0 ->\n    match b with\n    | 0 -> 1\n    | _ -> 2\n  | _ -> 3\n  end;",
    several_spellings: "let (last, list) = (1, 2);\nlost + 1",
    spelling_that_does_not_fit: "let (last, list) = (1, [2]);\nlost + 1",
    suggestion_that_is_no_fix: "let count = \"one\";\ncuont + 1",
    misspelt_field_far_away: "alias Edge = {from: Nat, to: Nat};\nlet edge a b = {from = a, too = b};\n({edges = [edge 1 2]} : {edges: List Edge})",
    hidden_module: "let f string = string.length string",
    hidden_constructor: "type Mine = None | Other;\nmatch head [1] with | Some x -> x end",
    other_numbers: "match Some 1 with | Some 1 -> 1 | None -> 0 end",
    aliases_that_need_each_other: "alias A = {b: B};\nalias B = {a: List A};",
    alias_in_a_message: "alias Point = {x: Nat, y: Nat};\nalias Pair 'a = ('a, 'a);\nlet both (p: Pair 'a) = [fst p, snd p];\nlet flip (p: Point) = p;\nflip 1;\nboth 2;\n(flip {x = 1, y = 2}).z",
    alias_names_only_its_own_uses: "alias Id = Nat;\nlet next (id: Id) : Id = id + 1;\nnot (next 1);\nnot 1",
    array_compared: "type Stack = Stack (Array Nat);\nlet a = array.make 1 0;\na == a;\nStack a == Stack a",
    string_for_a_default_that_a_later_item_adds: "let lt a b = a < b;\nlet g x = lt (x + x) x;\ng \"a\"",
    string_for_a_default_that_is_converted: "let f a = to_float a;\nf \"a\"",
    opaque_constructor: "set.Set 1",
    unclosed_hole: "\"a \\(1\"",
    alias_from_an_import: "import \"./points.lambda\" as points;\npoints.norm true",
}

// Advice
snapshots! {
    comment_like_division: "let half n = n // 2\n;",
    comment_like_decrement: "var n = 3;\nn--;",
    placeholder: "let greet name = \"Hello, ${name}!\"",
    parameter_twice: "let area side side = side * side",
    type_declared_again: "type Shape = Dot;\nalias Shape = Nat;",
    stops_at_zero: "let paid = 5;\n3 - paid",
    late_conversion: "let share (used: Nat) days = to_rational (used / days)",
    negative_position: "string.slice 0 (-1) \"abc\"",
    not_called: "let greet () = print \"hello\";\ngreet",
}

// Failures
snapshots! {
    division_by_zero: "let mean xs = sum xs / length xs;\nlet describe xs = \"mean: \" ++ show (mean xs);\nmap describe [[1], []]",
    explicit_failure: "let rec down n = if n == 0 then fail \"out of stock\" else 1 + down (n - 1);\ndown 50",
    not_finite: "floor (1.0 / 0)",
    assertion: "assert (2 < 1)",
    out_of_range: "array.get 2 (array.make 2 true)",
    out_of_steps: "var n = 0;\nwhile true (n <- n + 1)",
    out_of_memory: "let rec up n = 1 + up n;\nup 0",
}

#[test]
fn too_deep_to_build() {
    let project = Project::of("for [1] λx.\n".repeat(500) + "print x");
    compare("too_deep_to_build", &project.lambdac(&["build", "--no-optimize", "main.lambda"]).exits(1).stderr);
}

#[test]
fn not_utf8() {
    compare("not_utf8", &Project::of(b"\"caf\xE9\"").lambdac(&["check"]).succeeds().stderr);
}
