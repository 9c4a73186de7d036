//! The REPL, from a pipe and on a pseudo-terminal.

use crate::support::{Finished, Project};

fn piped(project: Project, entries: &str) -> Finished {
    project.with_input(entries).lambdac(&["repl"]).succeeds()
}

fn repl(entries: &str) -> Finished {
    piped(Project::new(), entries)
}

#[test]
fn definitions_persist_and_results_have_types() {
    let entries =
        "let double n = 2 * n\n\ndouble 21; \"a\" -- why\n\\x. x\nprint 1\nlet (a, b) = (1, [true])\nlet a = (a, b)\na";
    let answers = "double : Nat -> Nat\n42 : Nat\n\"a\" : String\n<function> : 'a -> 'a\n1\na : Nat\nb : List Bool\n\
        a : (Nat, List Bool)\n(1, [true]) : (Nat, List Bool)\n";
    assert_eq!(repl(entries).prints(answers).stderr, "");
}

#[test]
fn only_a_use_that_has_run_stands_in_the_way_of_a_conversion() {
    let conversion = "type T as Nat with {read = λn. Ok (T n), write = λ(T n). n}\njson.encode [T 1]";
    repl(&format!("type T = T Nat\n(fail \"no\" : Unit); json.encode [T 1]\n{conversion}"))
        .prints("\"[1]\" : String\n");
    repl(&format!("type T = T Nat\njson.encode [T 1]\n{conversion}")).says("comes after its use as `data`");
}

#[test]
fn a_generic_function_is_used_at_new_types_in_later_entries() {
    let project = Project::new()
        .with("m.lambda", "var calls = 0;\npub let count (x: number) = { calls <- calls + 1; (calls, x / 2) }");
    let entries =
        "import \"./m.lambda\" as m\nlet twice (x: signed) = m.count (-2 * x)\ntwice 1\nlet m = 0\ntwice 0.25\n";
    piped(project, entries)
        .prints("twice : signed -> (Nat, signed)\n(1, -1) : (Nat, Int)\nm : Nat\n(2, -0.25) : (Nat, Float)\n");
}

#[test]
fn an_entry_may_take_several_lines() {
    let entries = "type T =\n  | A\n  | B Nat\nlet f t =\n\n  match t with\n  | A -> 0\n  | B n -> n\n  end\n  + 1\n\
        /* a\n comment */ f (B\n2)\n:type [A,\nB 1]\n";
    repl(entries).prints("f : T -> Nat\n3 : Nat\nList T\n");
    repl("  let f x =\n    x\n    + 1\n  f 2").prints("f : Nat -> Nat\n3 : Nat\n");
    repl("(1 +\n:type 1\n2 *").prints("Nat\n").says("<entry 1>:1:5").says("<entry 3>:1:4");
}

#[test]
fn a_string_over_several_lines_may_hold_any_line() {
    let entries = "let text = \"\"\"\n  a;\n\n  b\n  \"\"\";\ntext\n\"\"\"\n:quit\n\"\"\" ++ \"\"\"\n\\(1)\n\"\"\"\n2\n\"\"\"\nopen";
    let answers = "text : String\n\"a;\\n\\nb\" : String\n\":quit1\" : String\n2 : Nat\n";
    for entries in [entries.to_owned(), entries.replace('\n', "\r\n")] {
        repl(&entries).prints(answers).says("never closed");
    }
}

#[test]
fn dates_and_patterns_outlive_their_entries() {
    let entries = "type Date = Date Nat\nlet own = Date 1\nlet day = date.of_parts 2025 8 20\n(own, day)\n\
        regex.find \"(\"\nlet digits = regex.find_all \"\\\\d\"\n(digits \"a1\", regex.split \",\" \"a,b\")";
    let finished = repl(entries).says("E0407");
    assert!(finished.stdout.contains("\n(Date 1, Some 2025-08-20) : "), "{}", finished.stdout);
    assert!(finished.stdout.ends_with("([\"1\"], [\"a\", \"b\"]) : (List String, List String)\n"));
}

#[test]
fn what_a_failed_entry_says_about_types_stays() {
    let entries = "var log = []\n\
        let bump () = log <- map (λr. {r with a = r.a + 1}) log; fail \"midway\"; log <- [{a = 1}]\n\
        log <- [{a = 1, b = 2}]\nlog <- [{a = 1}]; bump (); log\n";
    repl(entries)
        .prints("log : List '_a\nbump : Unit -> Unit\n[{a = 2}] : List {a: Nat}\n")
        .says("midway")
        .says("E030");
}

#[test]
fn what_a_failed_entry_would_have_defined_is_out_of_scope() {
    let project = Project::new().with("m.lambda", "pub let n = 5");
    let entries = "type T = A | B;\nlet x = 1\nlet m = {n = 2}\n\
        let x = fail \"midway\"; type T = B | A | C; import \"./m.lambda\" as m; let y = C\n\
        (x, m.n, compare A (B : T))\ny\n";
    piped(project, entries)
        .prints("x : Nat\nm : {n: Nat}\n(1, 2, Less) : (Nat, Nat, Order)\n")
        .says("midway")
        .says("E0201");
}

#[test]
fn a_module_runs_once_by_whatever_path_and_whatever_fails_after_it() {
    let project = Project::new()
        .with("counter.lambda", "print \"runs\"; var n = 0; pub let next () = { n <- n + 1; n }")
        .with("user.lambda", "import \"./counter.lambda\" as c; pub let next = c.next")
        .with("broken.lambda", "import \"./counter.lambda\" as c; fail \"midway\"");
    let entries = format!(
        "import \"./broken.lambda\" as b\nimport \"./user.lambda\" as u; u.next ()\nimport {:?} as c; c.next ()\nu.next ()\n",
        project.path("counter.lambda")
    );
    piped(project, &entries).prints("runs\n1 : Nat\n2 : Nat\n3 : Nat\n").says("midway");
}

#[test]
fn a_session_goes_on_after_running_out_of_memory() {
    let entries = "let rec f n = 1 + f (n + 1)\nf 0\n1\nlength (range 0 100000000)\n2\n\
        { var xs = []; let rec add n = { xs <- n :: xs; if n == 0 then 0 else 1 + add (n - 1) }; while true (add 3 |> const ()) }\n\
        length (range 0 200000)\nvar kept = [0]\nwhile true (kept <- 1 :: kept)\nkept <- []\nlength (range 0 200000)\n";
    let answers = Project::new().with_input(entries).lambdac(&["repl", "--max-memory", "16"]);
    let answers = answers.prints("f : Nat -> Nat\n1 : Nat\n2 : Nat\n200000 : Nat\nkept : List Nat\n200000 : Nat\n");
    assert_eq!(answers.stderr.matches("E0705").count(), 4);
}

#[test]
fn state_survives_between_entries_and_collections() {
    let entries = "var log = []\nlet add x = log <- x :: log\nlet $size = length log\nlet p = print\n\
        let counter = { var n = 0; λ(). { n <- n + 1; n } }\nlet big = map (λn. {n = show n}) (range 0 100_000)\n\
        add {a = Some 1}; counter ()\nfor (range 0 20) λ_. assert (length (reverse big) > 0)\n\
        add {a = None}; p size; counter (); log; nth 99_999 big";
    let answers = repl(entries).stdout;
    let end = "1 : Nat\n2\n2 : Nat\n[{a = None}, {a = Some 1}] : List {a: Option Nat}\nSome {n = \"99999\"} : Option {n: String}\n";
    assert!(answers.ends_with(end), "{answers}");
}

#[test]
fn an_error_loses_nothing_and_defines_nothing() {
    let finished = repl("let x = 1\nlet x = true + 1\nlet y = 2; let x = 1 / 0; let z = 3\n)\n:what\n(x, y)\nz");
    let finished = finished.prints("x : Nat\ny : Nat\n(1, 2) : (Nat, Nat)\n");
    finished.says("<entry 2>:1:9").says("<entry 3>:1:20").says("no command `:what`").says("`z` is not defined");
}

#[test]
fn an_entry_that_fails_still_settles_an_open_type() {
    for failing in ["pub let y = { v <- [1]; 1 / 0 }", "var y = { v <- [1]; 1 / 0 }", "{ v <- [1]; assert false }"] {
        let finished = repl(&format!("var v = []\n{failing}\nv <- [\"a\"]\nv\ny"));
        finished.prints("v : List '_a\n[1] : List Nat\n").says("<entry 1>:1:5: this variable holds").says("`y` is not");
    }
    repl("var v = []\n:type v <- [1]\nv <- [true]; v").prints("v : List '_a\nUnit\n[true] : List Bool\n");
}

#[test]
fn a_failure_points_into_the_entries_and_a_warning_comes_once() {
    let finished = repl("let f a =\n  let unused = 1 in 9 / a + 1;\nlet g b = 1 + f b\ng 0");
    assert_eq!(finished.stderr.matches("W0001").count(), 1);
    assert!(!finished.says("<entry 1>:2:21").says("  <entry 2>:1:15: f b\n").stderr.contains("<repl>"));
}

#[test]
fn running_out_of_memory_or_steps_loses_nothing() {
    let entries =
        "let kept = range 0 3\nlet rec deep n = 1 + deep n\ndeep 0\nlength (range 0 10_000_000)\n(kept, \"ok\")";
    let finished = Project::new().with_input(entries).lambdac(&["repl", "--max-memory", "8"]).succeeds();
    assert_eq!(finished.stderr.matches("out of memory").count(), 2, "{}", finished.stderr);
    assert!(finished.stdout.ends_with("([0, 1, 2], \"ok\") : (List Nat, String)\n"));
    let finished = Project::new().with_input("while true ()\n1").lambdac(&["repl", "--max-steps", "100"]);
    finished.prints("1 : Nat\n").says("--max-steps");
}

#[test]
fn a_loaded_file_imports_from_its_own_folder_and_a_module_runs_once() {
    let project = Project::new()
        .with("lib/count.lambda", "print \"start\"; var n = 0; pub let next () = { n <- n + 1; n }")
        .with("lib/main.lambda", "import \"./count.lambda\" as c; let first = c.next ();\nlet bad () = 1 / 0")
        .with("broken.lambda", "pub let x = 1 / 0");
    let entries = ":load lib/main.lambda\nimport \"broken.lambda\" as c\nimport \"lib/count.lambda\" as d\n\
        (first, c.next (), d.next ())\nbad ()\n:load absent\n:reset\nfirst";
    let finished =
        piped(project, entries).prints("start\nfirst : Nat\nbad : Unit -> Nat\n(1, 2, 3) : (Nat, Nat, Nat)\n");
    finished.says("broken.lambda:1:13").says("lib/main.lambda:2:14").says("cannot read absent").says("`first` is not");
}

#[test]
fn commands_see_the_definitions() {
    let answer = |command: &str| repl(&format!("var unrelated = \"\"\nlet two f x = f (f x)\n5\n{command}"));
    let after = |command: &str| answer(command).stdout.split_once("5 : Nat\n").unwrap().1.to_owned();
    assert_eq!(after(":t two not"), "Bool -> Bool\n");
    assert_eq!(after(":normalize --decode two two"), "4\n");
    assert_eq!(after(":n --untyped (\\x. x x) two y z"), "y (y (y (y z)))\n");
    assert!(after(":trace --strategy normal two id").ends_with("-- beta\nλx. x\n"));
    assert_eq!(after(":derive two"), "⊢ two : ('a -> 'a) -> 'a -> 'a  [Var]\n");
    assert!(after(":js two").contains("const two = (f) => (x) => f(f(x));"));
    for entry in [":js let line x = json.encode x", "let line x = json.encode x\n:js line"] {
        assert!(after(entry).contains("// A function that is generic in `data`"), "{entry}");
    }
    assert!(after("let line x = json.encode x\n:js (line : Nat -> String)").contains("function line("));
    assert_eq!(after(":js print 1"), "$print(String(1));\n");
    assert_eq!(answer(":js let open = { var v = []; λx. v <- x }").stderr, "");
    assert!(after(":help").contains(":load FILE"));
    assert_eq!(after(":quit\n1"), "");
    answer(":trace unrelated").says("<entry 1>:1:1").says("cannot handle a `var`");
    answer(":normalize --fast 1").says("unexpected argument '--fast'");
    answer(":type").says("`:type EXPR`");
}

#[cfg(unix)]
mod terminal {
    use std::process::Command;

    use rexpect::session::{PtySession, spawn_command};

    use crate::support::{LAMBDAC, Project};

    /// A REPL on a pseudo-terminal, which is waiting at its prompt between calls.
    struct Terminal(PtySession);

    impl Terminal {
        fn start(project: &Project) -> Self {
            let mut command = Command::new(LAMBDAC);
            command
                .args(["repl", "--max-steps", "1000000000000"])
                .current_dir(project.path(""))
                .env("TERM", "xterm")
                .env("NO_COLOR", "1");
            command.env("XDG_STATE_HOME", project.path("state"));
            let mut terminal = Self(spawn_command(command, Some(120_000)).unwrap());
            terminal.answers("", ":help");
            terminal
        }

        #[track_caller]
        fn shows(&mut self, keys: &str, expected: &str) {
            self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
            self.0.exp_string(expected).unwrap();
        }

        /// The prompt comes after the sequence that turns bracketed paste on.
        #[track_caller]
        fn answers(&mut self, keys: &str, expected: &str) {
            self.shows(keys, expected);
            self.shows("", "\x1B[?2004h");
        }
    }

    #[test]
    fn a_terminal_has_continuation_completion_and_history() {
        let project = Project::new().with("shapes.lambda", "pub let area side = side * side");
        let mut terminal = Terminal::start(&project);
        terminal.answers("let quadruple =\r", "\n");
        terminal.answers("\\n. 4 * n\r", "quadruple : Nat -> Nat");
        terminal.answers("quadr\t 10\r", "40 : Nat");
        terminal.answers("\x1B[A0\r", "400 : Nat");
        terminal.answers(":lo\t sha\t\r", "area : Nat -> Nat");
        terminal.answers("(\\s.string.len\t s) \"abc\"\r", "3 : Nat");
        terminal.0.send_control('d').and_then(|()| terminal.0.exp_eof()).unwrap();
        Terminal::start(&project).answers("\x1B[A\r", "3 : Nat");
    }

    #[test]
    fn ctrl_c_stops_an_entry_and_loses_nothing() {
        let project = Project::new().with("m.lambda", "pub let one = 1");
        let mut terminal = Terminal::start(&project);
        terminal.answers("import \"m.lambda\" as m; var seen = []\r", "seen : List '_a");
        // The session keeps a module as it was when it ran.
        project.write("m.lambda", "pub let other = true; pub let one = \"changed\"");
        terminal.shows("let never = { seen <- [7]; print (6 * 7); while true () }\r", "42\r\n");
        terminal.answers("\x03", "Interrupted.");
        terminal.answers("(1 +\r", "\n");
        terminal.answers("\x03", "\n");
        terminal.shows(":normalize --untyped 6 * 7; (\\x. x x) (\\x. x x)\r", "42\r\n");
        terminal.answers("\x03", "Interrupted.");
        terminal.answers("m.one :: seen\r", "[1, 7] : List Nat");
        terminal.answers("never\r", "is not defined");
    }
}

#[test]
fn js_knows_the_types_that_expressions_have_settled() {
    let answers = repl("var xs = []\nlet get () = xs\nxs <- [1]\n:js get");
    assert!(answers.stdout.contains("function get(") && answers.stderr.is_empty(), "{}", answers.stderr);
}

#[test]
fn another_name_for_a_built_in_function_fails_where_it_is_used() {
    let answers = repl("let stop = fail\nlet halt = stop\n1 + halt \"x\"\nlet over = (/)\n2 + over 1 0");
    answers.says("1 + halt").says("2 + over");
}

#[test]
fn another_name_for_a_var_keeps_the_value_that_it_had() {
    repl("var x = 1\nlet y = x\nlet z = y\nx <- 2\n(x, y, z)")
        .prints("x : Nat\ny : Nat\nz : Nat\n(2, 1, 1) : (Nat, Nat, Nat)\n");
}

#[test]
fn each_entry_settles_its_own_numbers() {
    let answers = repl("let double n = 2 * n\n-7 / 2\ndouble 1.5\nsum [0.5, 2]").says("only by default");
    assert_eq!(answers.stdout, "double : Nat -> Nat\n-4 : Int\n2.5 : Float\n");
}
