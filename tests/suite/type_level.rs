//! `build --target ts-types`, judged by the real `tsc`.

use lambdac::RunOptions;
use serde_json::json;

use crate::generator::{Ending, Fragment, evaluate, generate_for_types};
use crate::support::{Finished, Project, checked, read, rounds};

/// Holds only for identical types: `any` and `never` equal nothing but themselves.
const EXACTLY: &str =
    "type Exactly<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Holds<_ extends true> = 0;
";

/// Built modules, and claims about their types, for one run of `tsc`.
struct Claims {
    project: Project,
    text: String,
    count: usize,
}

impl Claims {
    fn new() -> Self {
        Self { project: Project::new(), text: EXACTLY.to_owned(), count: 0 }
    }

    /// Builds a program, whose types are then `module.Name`.
    fn build(&mut self, module: &str, file: &str, source: &str, flags: &[&str]) {
        self.project.write(file, source);
        let output = format!("{module}.ts");
        self.project.lambdac(&[&["build", file, "--target", "ts-types", "-o", &output], flags].concat()).succeeds();
        self.text += &format!("import type * as {module} from \"./{module}\";\n");
    }

    fn claim(&mut self, ty: &str, expected: &str) {
        self.count += 1;
        self.text += &format!("type Claim{} = Holds<Exactly<{ty}, {expected}>>;\n", self.count);
    }

    /// Claims that `module.Output` is the lines of `output`, and then the `failure` if there is one.
    fn prints(&mut self, module: &str, output: &str, failure: Option<String>) {
        let lines = json!(output.split_terminator('\n').collect::<Vec<_>>());
        let expected = failure.map_or(lines.clone(), |message| json!({ "error": message, "output": lines }));
        self.claim(&format!("{module}.Output"), &expected.to_string());
    }

    fn tsc(&self) -> Finished {
        self.project.write("claims.ts", &self.text);
        let flags = ["--strict", "--noEmit", "--target", "es2020", "--lib", "es5", "--moduleResolution", "bundler"];
        self.project.tool("tsc", &[&flags[..], &["claims.ts"]].concat())
    }

    #[track_caller]
    fn hold(&self) {
        let finished = self.tsc();
        let claim = |line: &str| {
            self.text.lines().nth(line.strip_prefix("claims.ts(")?.split(',').next()?.parse::<usize>().ok()? - 1)
        };
        let report: Vec<_> = finished.stdout.lines().map(|line| (line, claim(line))).collect();
        assert!(finished.status == Some(0), "{report:#?}\n{}", finished.stderr);
    }
}

/// Each `--? Type = expected` line of the file is a claim about its exports.
fn exports_hold(name: &str, flags: &[&str]) {
    let (mut claims, source) = (Claims::new(), read(format!("tests/type_level/{name}.lambda")));
    claims.build("built", "main.lambda", &source, flags);
    for line in source.lines().filter_map(|line| line.strip_prefix("--? ")) {
        let (ty, expected) = line.split_once(" = ").unwrap();
        claims.claim(&format!("built.{ty}"), expected);
    }
    assert!(claims.count > 5);
    claims.hold();
}

#[test]
fn exports_compute_on_arguments_that_the_compiler_never_saw() {
    exports_hold("exports", &[]);
}

#[test]
fn exports_do_so_without_the_optimizer() {
    exports_hold("exports", &["--no-optimize"]);
}

#[test]
fn programs_outlast_the_recursion_limits_of_tsc() {
    exports_hold("long", &[]);
}

#[test]
fn types_compute_with_int() {
    exports_hold("signs", &[]);
    exports_hold("signs", &["--no-optimize"]);
}

#[test]
fn a_false_claim_fails() {
    let mut claims = Claims::new();
    claims.build("built", "main.lambda", "pub let plus a b = a + b; 2; 4", &[]);
    for wrong in ["5", "4n", "number", "any", "never", "4 | 5"] {
        claims.claim("built.Plus<2, 2>", wrong);
    }
    claims.claim("built.Output", r#"["2"]"#);
    let failures = claims.tsc().exits(2).stdout;
    assert_eq!(failures.matches("error TS2344").count(), claims.count, "{failures}");
}

#[test]
fn output_is_what_run_prints_in_each_language() {
    let mut claims = Claims::new();
    for (module, file) in
        [("toc", "toc/counters.toc"), ("tltss", "tltss/church.tltss"), ("lambda", "type_level/arithmetic.lambda")]
    {
        claims.build(module, file, &read(format!("examples/{file}")), &[]);
        claims.prints(module, &claims.project.lambdac(&["run", file]).succeeds().stdout, None);
    }
    claims.build("empty", "empty.lambda", "", &[]);
    claims.prints("empty", "", None);
    claims.build("failing", "failing.lambda", "pub let one = 1; print \"a\\nb\"; assert false", &[]);
    claims.prints("failing", "a\nb\n", Some("failing.lambda:1:32: assertion failed".to_owned()));
    claims.claim("failing.One", r#"{ error: "failing.lambda:1:32: assertion failed" }"#);
    claims.build("stopping", "stopping.lambda", "print 1; io.stop \"enough\"", &[]);
    claims.prints("stopping", "1\n", Some("stopping.lambda:1:10: enough".to_owned()));
    claims.build("misuse", "misuse.toc", "1();", &[]);
    claims.prints("misuse", "", Some("misuse.toc:1:1: only a function can be called, and this is a number".to_owned()));
    claims.hold();
}

#[test]
fn wide_programs_stay_within_the_depth_that_tsc_allows() {
    let each = |item: fn(usize) -> String, between: &str| (0..150).map(item).collect::<Vec<_>>().join(between);
    let source = format!(
        "pub let total n = sum [{}]; pub let field n = show {{{}}} |> string.length; pub let pick n = match n with {} | _ -> 0 end",
        each(|index| format!("n + {index}"), ", "),
        each(|index| format!("f{index:03} = n"), ", "),
        each(|index| format!("| {index} -> {}", index * 2), " "),
    );
    let mut claims = Claims::new();
    claims.build("built", "main.lambda", &source, &[]);
    claims.claim("[built.Total<1>, built.Field<7>, built.Pick<149>]", "[11325, 1500, 298]");
    claims.hold();
}

#[test]
fn generated_programs_print_what_run_prints() {
    let (count, mut failing) = (rounds(60), 0);
    for first in (0..count).step_by(60) {
        let mut claims = Claims::new();
        for seed in first..count.min(first + 60) {
            let term = generate_for_types(seed, if seed % 4 == 0 { Fragment::Calculus } else { Fragment::Everything });
            if evaluate(&term).ending == Some(Ending::TooLong) {
                continue;
            }
            let (source, module) = (term.source(), format!("seed{seed}"));
            let run = checked(&source).run(&RunOptions::default());
            let failure = run.failure.map(|failure| {
                format!("main.lambda:{}:{}: {}", failure.start().line, failure.start().column, failure.message())
            });
            failing += usize::from(failure.is_some());
            claims.build(&module, "main.lambda", &source, if seed % 3 == 0 { &["--no-optimize"] } else { &[] });
            claims.prints(&module, &run.output, failure);
        }
        assert!(claims.count > 50);
        claims.hold();
    }
    assert!(failing > 0);
}

fn build(source: &str, flags: &[&str]) -> Finished {
    Project::of(source)
        .lambdac(&[&["build", "main.lambda", "--target", "ts-types", "--format", "short"], flags].concat())
}

#[test]
fn what_a_type_cannot_do_is_refused_with_its_position() {
    build("1;\nprint (io.read_all ())", &[]).exits(1).says("main.lambda:2:8: error[E0602]").says("`io`");
    build("pub let count () = length (io.args ())", &[]).exits(1).says("main.lambda:1:28: error[E0602]");
    for call in ["read_line ()", "warn \"\"", "read_file \"\"", "write_file \"\" \"\""] {
        build(&format!("1;\nio.{call}"), &[]).exits(1).says("main.lambda:2:1: error[E0602]").says("`io`");
    }
    for function in ["bit_xor", "shift_left"] {
        build(&format!("pub let f n = {function} 1 n"), &[])
            .exits(1)
            .says("main.lambda:1:15: error[E0602]")
            .says("bits");
    }
    for fractional in
        ["1.5", "floor 2.5", "to_float 3", "string.fixed 2 7", "string.to_rational \"1\"", "pub let f (x: Float) = x"]
    {
        build(&format!("1;\n{fractional}"), &[]).exits(1).says("main.lambda:2:").says("`Float` and `Rational`");
    }
    let nested = format!("pub let f (x: {}Nat{}) = 1", "List (".repeat(20), ")".repeat(20));
    build(&nested, &[]).exits(1).says("main.lambda:1:9: error[E0601]");
    let crowded = format!("pub let f n = [{}]", "f' n, ".repeat(2000));
    build(&format!("let rec f' n = 1 + f' n; {crowded}"), &[]).exits(1).says("too many variables");
}

#[test]
fn two_types_cannot_have_one_name() {
    build("pub let output = 1", &[]).exits(1).says("`output` and the program's output would both be the type `Output`");
    build("pub let a_b = 1; pub let aB = 2", &[]).exits(1).says("1:26: error[E0206]: `aB` and `a_b`");
}

#[test]
fn the_flags_for_javascript_are_wrong_usage() {
    for flag in ["--source-map", "--stack-safe", "--no-stack-safe", "--async"] {
        build("1", &[flag]).exits(2).says(flag);
    }
}

#[test]
fn a_file_holds_only_the_helpers_that_it_uses() {
    let code = build("pub let plus a b = a + b", &[]).succeeds().stdout;
    assert!(code.contains("type $Add<") && !code.contains("type $Multiply<") && !code.contains("interface $Show<"));
}

#[test]
fn text_by_positions() {
    let source = r#"let text = "é😀 Straße\r\n b";
        (string.slice (-1) 2 text, string.slice 5 99 text, map (flip string.index_of text) ["S", "", "?"]);
        (string.words text, string.lines text, string.upper text, string.lower "ΟΔΟΣ", "\(string.pad_left 3 "\(1)")")"#;
    let mut claims = Claims::new();
    claims.build("text", "text.lambda", source, &[]);
    claims.prints("text", &checked(source).run(&RunOptions::default()).output, None);
    claims.hold();
}
