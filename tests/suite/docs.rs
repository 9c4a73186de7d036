//! Runs the examples in the README and in `docs/`. Each page has a scratch folder, with a copy of
//! `examples/`.
//!
//! | a block marked | is |
//! | --- | --- |
//! | `lambda`, `toc` or `tltss` | a program that must check without a message, and run |
//! | the same, with `reports=CODE` | a program whose one diagnostic has that code |
//! | anything, with `file=NAME` | also saved under that name |
//! | `output` | what the program before it prints |
//! | `console` | `$ commands`, each followed by all that it prints |

use std::fs;

use crate::support::{Project, files_under, read, repository};

struct Block<'t> {
    info: Vec<&'t str>,
    text: String,
}

impl Block<'_> {
    fn attribute(&self, name: &str) -> Option<&str> {
        self.info.iter().find_map(|word| word.strip_prefix(name)?.strip_prefix('='))
    }

    fn is(&self, kinds: &[&str]) -> bool {
        self.info.first().is_some_and(|kind| kinds.contains(kind))
    }
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(info) = lines.find_map(|line| line.strip_prefix("```")) {
        let text = lines.by_ref().take_while(|line| *line != "```").flat_map(|line| [line, "\n"]).collect();
        blocks.push(Block { info: info.split_whitespace().collect(), text });
    }
    blocks
}

fn run_program(project: &Project, block: &Block, output: Option<&Block>) {
    let default_name = format!("example.{}", block.info[0]);
    let name = block.attribute("file").unwrap_or(&default_name);
    project.write(name, &block.text);
    let is_advised = block.attribute("reports").is_some_and(|code| code.starts_with('A'));
    let finished = project.lambdac(&[if is_advised { "check" } else { "run" }, "--format", "short", name]);
    let messages: Vec<&str> = finished.stderr.lines().collect();
    match block.attribute("reports") {
        Some(code) => assert!(
            matches!(messages[..], [only] if only.contains(&format!("[{code}]"))),
            "{}{messages:#?}",
            block.text
        ),
        None => assert!(messages.is_empty() && finished.status == Some(0), "{}{messages:#?}", block.text),
    }
    output.into_iter().for_each(|output| assert_eq!(finished.stdout, output.text, "{}", block.text));
}

fn run_console(project: &Project, block: &Block) {
    for exchange in format!("\n{}", block.text).split("\n$ ").skip(1) {
        let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let finished = project.shell(command);
        assert_eq!((finished.stdout + &finished.stderr).trim_end(), expected.trim_end(), "$ {command}");
    }
}

fn run_page(page: &str) {
    let (project, blocks) = (Project::new().with_copy_of("examples"), blocks(page));
    for (index, block) in blocks.iter().enumerate() {
        if block.is(&["lambda", "toc", "tltss"]) {
            run_program(&project, block, blocks.get(index + 1).filter(|next| next.is(&["output"])));
        } else if block.is(&["console"]) {
            run_console(&project, block);
        } else if let Some(name) = block.attribute("file") {
            project.write(name, &block.text);
        }
    }
}

fn pages() -> Vec<String> {
    files_under("docs")
        .into_iter()
        .filter(|name| name.ends_with(".md"))
        .chain(["README.md", "npm/README.md"].map(String::from))
        .collect()
}

#[test]
fn examples_do_what_the_pages_say() {
    let failed: Vec<_> =
        pages().into_iter().filter(|name| std::panic::catch_unwind(|| run_page(&read(name))).is_err()).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    for name in pages() {
        let (page, folder) = (read(&name), repository().join(&name).parent().unwrap().to_owned());
        let prose: String = page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2)).collect();
        for target in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.contains("://"))
        {
            assert!(folder.join(target).exists(), "{name} links to {target}");
        }
        assert!(
            name == "README.md" || read("README.md").contains(&format!("({name})")),
            "the README does not list {name}"
        );
    }
}

#[test]
fn every_code_is_explained_with_a_failing_and_a_mended_example() {
    let (project, page) = (Project::new(), read("docs/errors.md"));
    let sections: Vec<&str> = page.split("\n## ").skip(1).collect();
    let listing = project.lambdac(&["explain"]).succeeds().stdout;
    assert_eq!(listing.lines().count(), sections.len());
    for (line, section) in listing.lines().zip(sections) {
        let (code, title) = line.split_once("  ").unwrap();
        let blocks = blocks(section);
        let fails =
            |block: &Block| block.attribute("reports") == Some(code) || block.text.contains(&format!("[{code}]"));
        assert!(matches!(&blocks[..], [.., failing, mended] if fails(failing) && !fails(mended)), "{code}");
        let explanation = project.lambdac(&["explain", &code.to_lowercase()]).succeeds().stdout;
        assert!(
            explanation.starts_with(&format!("{code}: {title}\n")) && !explanation.contains("```"),
            "{explanation}"
        );
    }
}

/// What stands for several types in the library's generic functions.
const SETS: [(&str, &str); 8] = [
    ("whole", "`Nat` or `Int`"),
    ("number", "`Nat`, `Int`, `Float` or `Rational`"),
    ("ordered", "Any type with equality"),
    ("signed", "`Int`, `Float` or `Rational`"),
    ("fractional", "`Float` or `Rational`"),
    ("exact", "`Nat`, `Int` or `Rational`"),
    ("binary", "`Nat`, `Int` or `Float`"),
    ("data", "Any type that [JSON can hold](data.md#which-types-are-data)"),
];

/// The rows of one library file: each `/* Heading */`, and each `pub` item with the comment above it.
fn library_rows(file: &str, prefix: &str) -> String {
    let (mut rows, mut comment) = (String::new(), Vec::new());
    let source = read(format!("src/library/{file}.lambda"));
    for line in source.lines() {
        let words: Vec<&str> = line.split_whitespace().filter(|word| *word != "rec").collect();
        let entry = match words[..] {
            ["--", ..] => {
                comment.push(&line[3..]);
                continue;
            }
            ["/*", .., "*/"] if line.starts_with("/* ") => {
                rows +=
                    &format!("\n## {}\n\n| name | description |\n| --- | --- |\n", line.trim_matches(['/', '*', ' ']));
                None
            }
            ["pub", "type", ..] => {
                let declaration = source[source.find(line).unwrap() + "pub ".len()..].split(';').next().unwrap();
                Some(Vec::from_iter(declaration.split_whitespace()).join(" ").replace("= |", "="))
            }
            ["pub", "opaque", "type", ..] => Some(line["pub opaque ".len()..].split(" = ").next().unwrap().to_owned()),
            ["pub", "let", name, ..] => Some(format!(
                "{prefix}{name} : {}",
                crate::support::checked(&format!("{prefix}{name}")).imported_type().unwrap()
            )),
            _ => None,
        };
        let description = std::mem::take(&mut comment).join(" ");
        if let Some(entry) = entry {
            assert!(!description.is_empty(), "{entry} has no doc comment");
            rows += &format!("| `{}` | {description} |\n", entry.replace('|', "\\|"));
        }
    }
    rows
}

#[test]
fn the_library_page_is_made_from_the_library() {
    let introduction = "# The library\n\n\
        These names are in scope in every `.lambda` file, and no module here needs an import. Every function\n\
        handles millions of elements, under `run` and in JavaScript. Positions and widths count Unicode scalar values.\n\n\
        This page is made from the doc comments and inferred types in `src/library`, by\n\
        `LAMBDAC_UPDATE_DOCS=1 cargo test the_library_page`.\n\n\
        Each use of a [generic](numbers.md#generic-functions) function is at one of several types.\n\n\
        | in a type | stands for |\n| --- | --- |\n";
    let sets = SETS.map(|(name, types)| format!("| `{name}` | {types} |\n")).concat();
    let names = [
        "option", "result", "string", "dict", "set", "array", "float", "rational", "date", "regex", "json", "csv",
        "io", "sample",
    ];
    let public = files_under("src/library").into_iter().filter(|path| !path.contains("/internal/"));
    assert_eq!(
        names.len() + ["prelude", "searching", "grouping", "bits", "property", "toc", "tltss", "mod"].len(),
        public.count()
    );
    let modules = names.map(|name| library_rows(name, &format!("{name}."))).concat();
    let unprefixed = ["prelude", "searching", "grouping", "bits"].map(|name| library_rows(name, "")).concat();
    let page = [introduction, &sets, &unprefixed, &modules, &library_rows("property", "")].concat();
    if std::env::var_os("LAMBDAC_UPDATE_DOCS").is_some() {
        fs::write(repository().join("docs/library.md"), &page).unwrap();
    }
    assert_eq!(read("docs/library.md"), page);
}
