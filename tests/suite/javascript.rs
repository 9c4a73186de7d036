//! The JavaScript itself: how it reads, how it is debugged, and how much stack it takes.

use lambdac::BuildOptions;

use crate::support::{Project, checked, read};

fn code(source: &str) -> String {
    checked(source).build(&BuildOptions::default()).unwrap().code
}

#[test]
fn the_smallest_program_is_one_line() {
    assert_eq!(code("succ 0"), "console.log(\"1\");\n");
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
    insta::assert_snapshot!(code(source));
}

#[test]
fn the_optimizer_removes_what_is_short_lived() {
    let text = code(
        "let spread xs = { let (low, high) = fold (λ(low, high) x. (min low x, max high x)) (100, 0) xs; high - low };
        var i = 0; while (i < 2) { print (spread (i :: [])); i <- i + 1 }",
    );
    let own = &text[text.find("function spread").unwrap()..];
    assert!(!own.contains('[') && !own.contains("=>") && !own.contains("fold"), "{own}");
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
    for build in ["-o dist/out.mjs", "--stack-safe -o dist/out.mjs", "> out.mjs"] {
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
fn deep_recursion_names_the_flag_that_makes_it_work() {
    for (source, output) in DEEP {
        let project = Project::of(source);
        project.under_node("main.lambda", &[]).exits(1).says("--stack-safe");
        project.under_node("main.lambda", &["--stack-safe"]).prints(output);
    }
}

#[test]
fn a_long_chain_of_functions_is_stack_safe() {
    let chain: String = (1..=30_000).map(|n| format!("let f{n} x = f{} x + 1;\n", n - 1)).collect();
    Project::of(format!("let f0 x = x;\n{chain}f30000 0"))
        .under_node("main.lambda", &["--stack-safe"])
        .prints("30000\n");
}
