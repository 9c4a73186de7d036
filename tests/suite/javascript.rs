//! The JavaScript itself: how it reads, how it is debugged, and how much stack it takes.

use lambdac::BuildOptions;

use crate::support::{Project, checked, read};

fn code(source: &str) -> String {
    checked(source).build(&BuildOptions::default()).unwrap().code
}

/// The code without the runtime's helpers, which all start with a `$`.
fn own_code(source: &str) -> String {
    let is_helper =
        |paragraph: &&str| ["function $", "class $", "let $"].iter().any(|start| paragraph.starts_with(start));
    let own: String = code(source).split_inclusive("\n\n").filter(|paragraph| !is_helper(paragraph)).collect();
    own.trim_end().to_owned() + "\n"
}

#[test]
fn the_smallest_program_is_one_line() {
    assert_eq!(own_code("succ 0"), "$print(\"1\");\n");
}

#[test]
fn output_reads_as_if_written_by_hand() {
    let source = "
        type Shape = Dot | Square Nat | Box Nat Nat;
        let unused n = n * n;
        let area shape = match shape with | Dot -> 0 | Square side -> side * side | Box w h -> w * h end;
        let rec count n total = if n == 0 then total else count (n - 1) (total + n);
        let n = 3;
        var i = 0;
        while (i < n && not (i == 7)) { print (area (Box i n) + count i 0); i <- i + 1 }";
    insta::assert_snapshot!(own_code(source));
}

#[test]
fn the_optimizer_removes_what_is_short_lived() {
    let text = own_code(
        "let spread xs = { let (low, high) = fold (λ(low, high) x. (min low x, max high x)) (100, 0) xs; high - low };
        var i = 0; while (i < 2) { print (spread (i :: [])); i <- i + 1 }",
    );
    let own = &text[text.find("function spread").unwrap()..];
    assert!(!own.contains('[') && !own.contains("=>") && !own.contains("fold"), "{own}");
}

#[test]
fn a_callback_takes_its_arguments_at_once_unless_some_caller_cannot() {
    let folding = "pub let total xs = fold (λsum x. sum + x) 0 xs;";
    let text = code(folding);
    assert!(text.contains("(sum, x) =>") && text.contains("f(total, x)"), "{text}");
    let text = code(&format!("{folding} pub let given f xs = fold f 0 xs;"));
    assert!(text.contains("(sum) => (x) =>") && text.contains("f(total)(x)"), "{text}");
}

#[test]
fn a_known_type_is_compared_part_by_part() {
    let text = code("pub let f (a: {y: Int, x: (Nat, Nat)}) b = (a == b, compare a b)");
    assert!(text.contains("a.y === b.y") && !text.contains("$equal(") && !text.contains("$compare("), "{text}");
}

#[test]
fn arithmetic_is_plain_only_where_it_is_proved_small() {
    let text = code("let rec go i total = if i < 1000 then go (i + 1) (total * 3 + i * i) else total; go 0 1");
    assert!(text.contains("i = i + 1;") && text.contains("$add($multiply(total, 3), i * i)"), "{text}");
}

#[test]
fn a_build_is_the_same_each_time_and_in_any_folder() {
    let [first, second] = [(); 2].map(|()| {
        let project = Project::new().with("json.lambda", read("examples/json.lambda"));
        project
            .lambdac(&["build", "--source-map", project.path("json.lambda").to_str().unwrap(), "-o", "out.mjs"])
            .succeeds();
        project.read("out.mjs") + &project.read("out.mjs.map")
    });
    assert!(first == second);
}

#[test]
fn text_from_the_source_stays_text() {
    let source = "-- */ `${x}` </SCRIPT> \u{2028} //# sourceMappingURL=x\npub let text = \"'\\\"`${1}*/</script><!--\u{2028}\\\\\"; print text";
    let project = Project::new().with("a'`*\"b.lambda", source);
    project.under_node("a'`*\"b.lambda", &["--source-map"]).prints("'\"`${1}*/</script><!--\u{2028}\\\n");
    for text in ["out.mjs", "out.d.mts", "out.mjs.map"].map(|name| project.read(name).to_lowercase()) {
        assert!(!["</script", "<!--", "\u{2028}"].iter().any(|raw| text.contains(raw)), "{text}");
    }
    let map: serde_json::Value = serde_json::from_str(&project.read("out.mjs.map")).unwrap();
    assert_eq!((&map["version"], &map["sourcesContent"][0]), (&3.into(), &source.into()));
}

#[test]
fn a_stack_trace_points_at_the_source() {
    let project = Project::new()
        .with("src/main.lambda", "import \"./lib.lambda\" as lib;\nlet outer n =\n  (\"😀\", lib.inner n);\nouter 0")
        .with("src/lib.lambda", "\npub let inner n =\n  if n == 0 then fail \"no\" else n")
        .with("dist/.keep", "");
    for build in ["-o dist/out.mjs", "--no-stack-safe -o dist/out.mjs", "> out.mjs"] {
        let script = format!(
            "lambdac build --source-map src/main.lambda {build} && node --enable-source-maps {}",
            build.rsplit(' ').next().unwrap()
        );
        let trace = project.shell(&script).exits(1).stderr;
        for place in ["src/lib.lambda:3:18", "src/main.lambda:3:10", "src/main.lambda:4:1"] {
            assert!(trace.contains(project.path(place).to_str().unwrap()), "no {place} in {trace}");
        }
    }
}

const DEEP: [(&str, &str); 6] = [
    ("let rec sum n = if n == 0 then 0 else n + sum (n - 1); sum 1000000", "500000500000\n"),
    ("let rec sum n k = if n == 0 then k 0 else sum (n - 1) (λtotal. k (total + n)); sum 1000000 id", "500000500000\n"),
    ("let rec nest n = if n == 0 then 0 else sum (map (λm. nest m + 1) [n - 1]); nest 1000000", "1000000\n"),
    ("fold (λf _. compose (succ) f) id (range 0 1000000) 0", "1000000\n"),
    ("fix (λself n. if n == 0 then 0 else 1 + self (n - 1)) 1000000", "1000000\n"),
    (
        "var calls = 0; let rec lazy n $rest = if n == 0 then rest else lazy (n - 1) { calls <- calls + 1; rest }; lazy 1000000 (); calls",
        "1000000\n",
    ),
];

#[test]
fn deep_recursion_works_unless_stack_safety_is_left_out() {
    for (source, output) in DEEP {
        let project = Project::of(source);
        project.under_node("main.lambda", &[]).prints(output);
        project.under_node("main.lambda", &["--stack-safe", "--no-stack-safe"]).exits(1).says("--no-stack-safe");
    }
    Project::of(DEEP[0].0).under_node("main.lambda", &["--no-stack-safe", "--stack-safe"]).prints(DEEP[0].1);
}

/// Hides a function from the optimiser, so that a call of it stays a call.
const HIDDEN: &str = "let hidden f = option.default id (head [f]);";

/// Workers have less stack than a main thread.
#[test]
fn deep_recursion_fits_half_of_the_stack() {
    let mixed = format!("{HIDDEN} let rec f n = if n == 0 then 0 else 1 + hidden (hidden f) (n - 1); f 300000");
    for (source, output) in DEEP.into_iter().chain([(&*mixed, "300000\n")]) {
        let project = Project::of(source);
        project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
        project.node(&["--stack-size=500", "out.mjs"]).prints(output);
    }
}

/// Each program makes over a million calls beyond the limit of the stack.
#[test]
fn most_calls_of_a_deep_program_are_not_of_generators() {
    let count_down = format!("{HIDDEN} let rec f n = if n == 0 then 0 else hidden f (n - 1);");
    let fibonacci = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);";
    for (source, output) in [
        (format!("{count_down} f 3000000"), "0"),
        (format!("{count_down} let rec g n = if n == 0 then 0 else hidden g (n - 1 + f 2000); g 2000"), "0"),
        (format!("{fibonacci} let rec total n = if n == 0 then 0 else fib 12 + total (n - 1); total 10000"), "1440000"),
        ("let rec f n = if n == 0 then 0 else 1 + f (n - 1); sum (map f (repeat 2000 2000))".to_owned(), "4000000"),
    ] {
        let counting = code(&source).replace("const outer = $base;", "const outer = $base; globalThis.steps++;");
        let script = format!("globalThis.steps = 0;\n{counting}\nconsole.log(steps > 0 && steps < 50000 || steps);");
        Project::new().with("out.mjs", script).node(&["out.mjs"]).prints(&format!("{output}\ntrue\n"));
    }
}

#[test]
fn a_loop_through_try_is_a_loop_with_the_names_of_the_source() {
    let text = code(
        "pub let rec total (step: Nat -> Result Nat String) n all =
          if n == 0 then Ok all else result.try (step n) λpart. total step (n - 1) (all + part * part)",
    );
    assert!(text.contains("$multiply(part, part)") && !text.contains("$depth") && !text.contains("try$"), "{text}");
}

#[test]
fn a_long_chain_of_functions_is_stack_safe() {
    let chain: String = (1..=30_000).map(|n| format!("let f{n} x = f{} x + 1;\n", n - 1)).collect();
    Project::of(format!("let f0 x = x;\n{chain}f30000 0")).under_node("main.lambda", &[]).prints("30000\n");
}

#[test]
fn a_parser_of_combinators_reads_long_input() {
    let source = r#"
        let bind p f = λinput. match p input with | Some (x, rest) -> f x rest | None -> None end;
        let either p q = λinput. match p input with | None -> q input | found -> found end;
        let give x = λinput. Some (x, input);
        let item input = match input with | c :: rest -> Some (c, rest) | [] -> None end;
        let rec many p = either (bind p λx. bind (many p) λxs. give (x :: xs)) (give []);
        match many item (range 0 200000) with | Some (xs, _) -> length xs | None -> 0 end"#;
    Project::of(source).under_node("main.lambda", &[]).prints("200000\n");
}

#[test]
fn the_guard_is_one_line_and_the_twins_come_last() {
    let source = "
        let rec size n = if n == 0 then 0 else 1 + size (n - 1);
        let visits limit = {
          var seen = 0;
          let rec visit n = if n < limit then { visit (n + 1); seen <- seen + 1 } else ();
          visit 0;
          seen
        };
        (size 100000, visits 100000)";
    insta::assert_snapshot!(own_code(source));
    Project::of(source).under_node("main.lambda", &[]).prints("(100000, 100000)\n");
}

#[test]
fn small_functions_that_call_themselves_twice_are_split() {
    let source = "
        type Tree = Leaf | Fork Tree Tree;
        let rec height tree = match tree with | Leaf -> 0 | Fork a b -> height a + height b + 1 end;
        let rec leaves total tree = match tree with | Leaf -> total + 1 | Fork a b -> leaves (leaves total a) b end;
        let rec digits n total = if n == 0 then total else digits (n / 2) (show (digits 0 total) ++ show (n % 2));
        let tall = fold (λtree _. Fork tree Leaf) Leaf (range 0 100000);
        (height tall, leaves 0 tall, string.length (digits 2 \"\"))";
    insta::assert_snapshot!(own_code(source));
    Project::of(source).under_node("main.lambda", &[]).prints("(100000, 100001, 8)\n");
}

#[test]
fn a_program_whose_calls_are_bounded_has_no_guard() {
    let source = "
        let twice f x = f (f x);
        let rec count n total = if n == 0 then total else count (n - 1) (total + n);
        pub let table rows = map (λrow. filter (λn. n > 1) (map (twice (λn. count n 0)) row)) rows;
        pub let total xs = fold (λsum x. sum + x) 0 xs;
        pub let apply f x = f x";
    for optimize in [true, false] {
        let mut options = BuildOptions::default();
        options.optimize = optimize;
        let code = checked(source).build(&options).unwrap().code;
        assert!(!code.contains("$deep") && !code.contains("$depth"), "{code}");
    }
}

#[test]
fn an_early_version_of_a_dictionary_does_not_keep_the_later_ones() {
    let source = "
        let one n = {
          let base = dict.of_list (map (λi. (i, n)) (range 0 40));
          (base, dict.size (fold (λall i. dict.set i i all) base (range 40 20000)))
        };
        let other n = {
          let base = dict.of_list (map (λi. (i, [])) (range 0 40));
          (base, dict.size (dict.set 40 (repeat 50000 n) base))
        };
        let total make = sum (map (λ(base, size). dict.size base + size) (map make (range 0 60)));
        (total one, total other)";
    let project = Project::of(source);
    project.lambdac(&["build", "main.lambda", "-o", "main.mjs"]).succeeds();
    project.node(&["--max-old-space-size=32", "main.mjs"]).prints("(1202400, 4860)\n");
}

#[test]
fn dictionaries_and_sorting_keep_nothing_large_alive() {
    let source = r#"
        let huge n = string.upper (show n ++ string.repeat 1_000_000 "x");
        let fill value from entries = fold (λall key. dict.set key value all) entries (range from 40);
        let sought n = let all = set.of_list (map show (range 0 40)) in (all, set.has (huge n) all);
        let replaced n = dict.set 0 [] (fill [] 1 (dict.set 0 (range n 30_000) (fill [] 0 dict.empty)));
        let early n =
          let base = fill "" 0 dict.empty in
          (base, dict.size (dict.set 1 (string.slice 0 20 (huge n)) base));
        let start = huge 0;
        let joined = sort (map (λn. {n, text = start ++ show n}) (range 0 100));
        let alone = map (λn. let text = start ++ show n in (sort [text], set.of_list [Some text, None])) (range 0 100);
        (length (map (λn. (sought n, replaced n, early n)) (range 0 100)), length joined, length alone)"#;
    let project = Project::of(source);
    project.lambdac(&["build", "main.lambda", "-o", "main.mjs"]).succeeds();
    project.node(&["--max-old-space-size=60", "main.mjs"]).prints("(100, 100, 100)\n");
}

/// Only the runtime knows which keys those are.
#[test]
fn a_table_loses_no_key_whose_slots_others_take_as_it_widens() {
    let script = r#"
        import { $find, $with } from "./src/emit/js/runtime/draft.js";
        import { $hash } from "./src/emit/js/runtime/hash.js";
        const keyAt = (slot, from) => (($hash(from) ^ slot) % 512 === 0 ? from : keyAt(slot, from + 1));
        const upTo = (count, make) => Array.from({ length: count }, (_, index) => make(index));
        const lost = [255, 511].flatMap((slot) => {
            const victim = keyAt(slot, 1000);
            const rivals = upTo(40, (tries) => keyAt(slot + (9 * tries * (tries + 1)) / 2, victim + 1));
            const keys = [...upTo(70, (n) => n), victim, ...rivals, ...upTo(300, (n) => 100 + n)];
            const dict = keys.reduce((all, key) => $with(key, 1, all, {}), { $: "dict.Empty" });
            return keys.filter((key) => $find(key, dict, {}) === null);
        });
        console.log(lost);"#;
    let project = Project::new().with_copy_of("src/emit/js/runtime").with("package.json", r#"{"type": "module"}"#);
    project.with("crowd.js", script).node(&["crowd.js"]).prints("[]\n");
}

#[test]
fn a_slow_reader_gets_all_that_was_printed_before_a_failure() {
    Project::of("for (range 0 100000) print; fail \"boom\"")
        .in_both("$program 2>errors | { sleep 1; wc -l; }; grep -c boom errors >/dev/null", "100000\n");
}

#[test]
fn printing_ends_quietly_when_the_reader_has_gone() {
    Project::of("while true (print 1)")
        .in_both("{ $program 2>errors; echo $? >status; } | head -1; cat status errors", "1\n0\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    Project::of("print 1").in_both("$program >/dev/full 2>errors; echo $?; grep -c 'no space left' errors", "2\n1\n");
}

#[test]
fn arithmetic_on_floats_and_on_bounded_ints_is_plain() {
    let source = "pub let area (r: Float) = if not (r < 0) then -r * 3.14 / (r - 1) else 0;
        let rec walk i last = if i < 5 then walk (i + 1) (i * -3 - 1) else last; pub let start () = walk (-5) 0;";
    let code = checked(source).build(&Default::default()).unwrap().code;
    for plain in ["if (!(r < 0))", "-r * 3.14 / (r - 1)", "i * -3 + 0 - 1", "i + 1"] {
        assert!(code.contains(plain), "{plain} is not in {code}");
    }
}

#[cfg(unix)]
#[test]
fn a_standard_input_that_cannot_be_read_is_reported_as_under_run() {
    let project = Project::of("print (io.read_all ())");
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    for command in ["lambdac run main.lambda < .", "node out.mjs < ."] {
        let report = project.shell(command).exits(2).says("error: cannot use a standard stream").stderr;
        assert_eq!(report.lines().count(), 1, "{report}");
    }
}

#[test]
fn letters_newer_than_the_engine_work_in_every_kind_of_name() {
    let program = "pub type T₞ = C₞ Nat | D₞; pub let f₞ (x₞: {k₞: Nat}) = (C₞ x₞.k₞, D₞); f₞ {k₞ = 1}";
    let caller = "import * as m from './out.mjs'; console.log(m['f₞']({ 'k₞': 2 })[0]._0);";
    let project = Project::of(program).with("caller.mjs", caller);
    project.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
    project.node(&["caller.mjs"]).prints("(C₞ 1, D₞)\n2\n");
}
