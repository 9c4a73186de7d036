//! `build --out-dir`, with several entries.

use crate::support::Project;

const BUILD: &str = "lambdac build src/a.lambda src/b.lambda --out-dir dist/logic --source-map";

fn project() -> Project {
    let shared = "print \"shared\";\nvar count = 0;\npub opaque type Ticket = Ticket Nat;
pub let next () = { count <- count + 1; Ticket count };
pub let number (Ticket n) = if n > 2 then fail \"sold out\" else n;";
    let entry = |rest| format!("import \"./shared.lambda\" as shared;\npub let next () = shared.next ();\n{rest}");
    Project::new()
        .with("src/shared.lambda", shared)
        .with("src/a.lambda", entry("print \"a\";"))
        .with("src/b.lambda", entry("print \"b\"; pub let number ticket = shared.number ticket;"))
}

#[test]
fn what_entries_share_exists_once_and_runs_once() {
    let caller = "import * as a from './dist/logic/a.mjs';
        import * as b from './dist/logic/b.mjs';
        console.log(b.number(a.next()), b.number(b.next()));
        b.number(a.next());";
    let project = project().with("caller.mjs", caller);
    project.shell(BUILD).succeeds();
    let ran = project.node(&["--enable-source-maps", "caller.mjs"]).exits(1).says("src/shared.lambda:5:43");
    assert_eq!(ran.stdout, "shared\na\nb\n1 2\n");
    project.node(&["dist/logic/b.mjs"]).prints("shared\nb\n");
    project.shell("cat dist/logic/*.mjs dist/logic/_shared/*.mjs | grep -c '^function $print('").prints("1\n");
}

#[test]
fn files_are_named_from_the_first_entry_however_the_entries_are_spelt() {
    let project = Project::new().with("one/a.lambda", "print 1").with("two/b.lambda", "(fail \"no\" : Unit)");
    for entries in
        ["../one/a.lambda b.lambda", "\"$(pwd -P)/../one/a.lambda\" b.lambda", "../one/a.lambda \"$(pwd -P)/b.lambda\""]
    {
        project.shell(&format!("cd two && lambdac build {entries} --out-dir ../out --source-map")).succeeds();
        project.node(&["out/b.mjs"]).says("../two/b.lambda:1:2: no");
        assert!(project.read("out/b.mjs.map").contains("\"../two/b.lambda\""), "{entries}");
    }
}

#[test]
fn a_failed_build_leaves_the_old_files_whole() {
    let (project, listing) = (project(), "find dist -type f | sort | xargs cksum");
    let before = project.shell(&format!("{BUILD} && {listing}")).succeeds().stdout;
    project.write("src/a.lambda", "pub let changed = 1;");
    project.write("src/b.lambda", "1 + true");
    project.shell(BUILD).exits(1).says("E0301");
    project.shell(listing).prints(&before);
}

#[test]
fn check_writes_nothing_and_names_what_is_stale() {
    let (project, check) = (project(), format!("{BUILD} --check"));
    project.shell(&check).exits(1).says("dist/logic/a.mjs is out of date");
    assert!(!project.path("dist").exists());
    project.shell(&format!("{BUILD} && {check}")).succeeds();
    project.write("dist/logic/b.d.mts", "");
    assert_eq!(project.shell(&check).exits(1).stderr, "dist/logic/b.d.mts is out of date.\n");
    assert_eq!(project.read("dist/logic/b.d.mts"), "");
}

#[test]
fn entries_need_a_folder_and_names_of_their_own() {
    let project = project().with("a.lambda", "1");
    project.lambdac(&["build", "src/a.lambda", "src/b.lambda"]).exits(2).says("--out-dir");
    project.lambdac(&["build", "src/a.lambda", "a.lambda", "--out-dir", "dist"]).exits(2).says("a.mjs");
}

#[test]
fn a_bundler_finds_a_shared_file_of_any_name() {
    let entry = "import \"./größe #%.lambda\" as size; size.next ();";
    let shared = "var n = 0; pub let next () = { n <- n + 1; n };";
    let project = Project::new().with("a.lambda", entry).with("b.lambda", entry).with("größe #%.lambda", shared);
    project.write("page.mjs", "import './out/a.mjs'; import './out/b.mjs';");
    project.lambdac(&["build", "a.lambda", "b.lambda", "--out-dir", "out"]).succeeds();
    project.tool("esbuild", &["--bundle", "--format=esm", "--outfile=all.mjs", "page.mjs"]).succeeds();
    project.node(&["all.mjs"]).prints("1\n2\n");
}

#[test]
fn entries_share_more_variables_than_a_frame_holds() {
    let chain: String = (0..5000).map(|n| format!("let x{} = x{n} + length (io.args ()) + 1;\n", n + 1)).collect();
    let entry =
        "import \"./many.lambda\" as many; pub let last = Some many.last; many.last + length (range 0 many.last);";
    let project = Project::new().with("a.lambda", entry).with("b.lambda", entry);
    project.write("many.lambda", format!("let x0 = 0;\n{chain}pub let last = x5000;"));
    project.lambdac(&["build", "a.lambda", "b.lambda", "--out-dir", "out"]).succeeds();
    project.node(&["out/b.mjs"]).prints("10000\n");
}

#[test]
fn a_later_entry_recurses_on_the_stack_too() {
    let entry = "pub let rec down n = if n == 0 then 0 else 1 + down (n - 1);";
    let project = Project::new().with("a.lambda", entry).with("b.lambda", entry);
    project.lambdac(&["build", "a.lambda", "b.lambda", "--out-dir", "out"]).succeeds();
    assert!(["out/a.mjs", "out/b.mjs"].iter().all(|module| project.read(module).contains("if ($depth > ")));
}

#[test]
fn only_the_entry_that_reads_its_input_needs_node() {
    let project = Project::new().with("a.lambda", "map (λread. read ()) [io.read_all]").with("b.lambda", "print 1");
    project.lambdac(&["build", "a.lambda", "b.lambda", "--out-dir", "out"]).succeeds();
    project.shell("echo typed | node out/a.mjs; grep -rl node: out").prints("[\"typed\\n\"]\nout/a.mjs\n");
}
