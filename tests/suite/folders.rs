//! Which files a folder is taken to hold. `.ci/gitignore` compares more layouts with Git itself.

use crate::support::{Project, read};

/// A project with a mistake in each of `files`.
fn broken(files: &[&str]) -> Project {
    files.iter().fold(Project::new(), |project, file| project.with(file, "nope;"))
}

/// The files that `check path` reports, when it is run in `folder`.
fn found(project: &Project, folder: &str, path: &str) -> Vec<String> {
    let report = project.shell(&format!("cd {folder}; lambdac check --format short {path}")).exits(1).stderr;
    report.lines().map(|line| line.split(':').next().unwrap().to_owned()).collect()
}

#[test]
fn ignoring_stops_at_the_root_of_the_repository() {
    for marker in ["repo/.git/HEAD", "repo/.git"] {
        let project = broken(&["repo/src/a.lambda", "repo/src/made.lambda", "repo/src/kept.lambda"])
            .with(marker, "")
            .with(".gitignore", "a.lambda\n")
            .with("repo/.gitignore", "/src/made.lambda\nkept.lambda\n")
            .with("repo/src/.gitignore", "!kept.lambda\n");
        for (folder, path, lead) in [
            ("repo", "", "src/"),
            ("repo", "src", "src/"),
            ("repo/src", "", ""),
            ("repo/src", "..", "../src/"),
            (".", "", "repo/src/"),
        ] {
            assert_eq!(found(&project, folder, path), ["a", "kept"].map(|name| format!("{lead}{name}.lambda")));
        }
    }
}

#[test]
fn a_repository_within_another_has_its_own_rules() {
    let project = broken(&["a.lambda", "inner/a.lambda", "vendor/b.lambda"])
        .with(".git/HEAD", "")
        .with("inner/.git", "")
        .with("vendor/.git", "")
        .with(".gitignore", "a.lambda\nvendor/\n");
    assert_eq!(found(&project, ".", ""), ["inner/a.lambda"]);
}

#[test]
fn without_a_repository_the_current_folder_is_the_root() {
    let project = broken(&["project/src/a.lambda", "project/src/made.lambda"])
        .with(".gitignore", "*\n")
        .with("project/.gitignore", "made.lambda\n");
    assert_eq!(found(&project, "project", ""), ["src/a.lambda"]);
    assert_eq!(found(&project, "project", "src"), ["src/a.lambda"]);
    assert_eq!(found(&project, "project/src", ""), ["a.lambda", "made.lambda"]);
}

const TABLES_OF_CONTENTS: [(&str, &[u8]); 5] = [
    ("article.toc", b"\\contentsline {section}{\\numberline {1}Gr\xF6\xDFe}{1}{}%\n"),
    ("babel.toc", b"\\babel@toc {english}{}\\relax \r\n"),
    ("beamer.toc", b"\\beamer@sectionintoc {1}{Types}{2}{0}{1}\n"),
    ("comment.TOC", b"%\n\n\\boolfalse {citerequest}\n"),
    ("empty.toc", b""),
];

fn thesis() -> Project {
    TABLES_OF_CONTENTS.iter().fold(Project::new(), |project, (name, bytes)| project.with(name, bytes))
}

#[test]
fn tables_of_contents_are_passed_over_and_toc_programs_are_not() {
    let project = thesis().with("a.toc", "// \\contentsline\n").with("b.toc", "\"\n\\contentsline\";");
    project.lambdac(&["check"]).succeeds().says("Checked 2 files: no problems.");
    project.lambdac(&["check", "babel.toc"]).exits(1);
    for mistake in ["\\x -> x;", "% 2;", "1;\n\\contentsline"] {
        thesis().with("mistake.toc", mistake).lambdac(&["check"]).exits(1).says("Checked 1 file");
    }
}

#[test]
fn the_hook_passes_over_tables_of_contents() {
    let hooks = read(".pre-commit-hooks.yaml");
    let entry = hooks.lines().find_map(|line| line.trim().strip_prefix("entry: ")).unwrap();
    thesis().shell(&format!("{entry} *")).prints("");
    thesis().with("program.toc", "nope;").shell(&format!("{entry} *")).exits(1).says("Checked 1 file: 1 error.");
}
