//! What the fuzzers in `fuzz/` call, and a quick seeded run of the same. Each function panics if
//! its stage misbehaves on some bytes.

use std::sync::{Arc, LazyLock};

use serde::de::DeserializeOwned;

use crate::diagnostic::{Diagnostic, Reporter, format};
use crate::source::{Language, SourceFile};
use crate::{BuildOptions, Compiled, Error, InstanceOptions, RunOptions, Source, syntax};

fn decode(bytes: &[u8], language: Language) -> Option<Arc<SourceFile>> {
    SourceFile::decode("fuzz", bytes.to_vec(), language).ok().map(Arc::new)
}

/// Every format must cope with a diagnostic, and let no control character through.
fn report(diagnostics: &[Diagnostic]) {
    let for_people =
        diagnostics.iter().flat_map(|diagnostic| [format::human(diagnostic, false), format::short(diagnostic)]);
    for text in
        for_people.chain([format::json(diagnostics, &[], None, None), format::github(diagnostics, &[], str::to_owned)])
    {
        assert!(!text.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\t')), "{text:?}");
    }
    for diagnostic in diagnostics {
        assert!(diagnostic.fixes.iter().all(|fix| diagnostic.primary.file.text.get(fix.span.range()).is_some()));
    }
}

/// Tokens are in order, and only white space lies between them.
pub fn lexer(bytes: &[u8]) {
    let Some(file) = decode(bytes, Language::Lambda) else { return };
    let mut done = 0;
    for (_, span) in syntax::tokens(&file.text) {
        assert!(span.start < span.end && file.text[done..span.start as usize].trim().is_empty());
        done = span.end as usize;
    }
    assert!(file.text[done..].trim().is_empty());
}

/// Each front end gives a tree and printable diagnostics.
pub fn parser(bytes: &[u8]) {
    for file in Language::ALL.iter().filter_map(|&language| decode(bytes, language)) {
        let mut reporter = Reporter::new(file.clone());
        syntax::parse(&file, &mut reporter);
        report(&reporter.finish());
    }
}

/// A program is refused with printable diagnostics, or else builds, and runs the same with and
/// without the optimiser.
pub fn checker(bytes: &[u8]) {
    for &language in Language::ALL {
        let checked = crate::check(&Source::new("fuzz", String::from_utf8_lossy(bytes)).with_language(language));
        report(checked.diagnostics());
        let Some(program) = checked.program() else { continue };
        program.signatures();
        report(program.build(&BuildOptions::default()).err().map(|refusal| *refusal).as_slice());
        let runs = [true, false].map(|optimize| {
            let run = program.run(&RunOptions {
                max_steps: Some(5000),
                max_memory_mib: 4,
                optimize,
                ..RunOptions::default()
            });
            report(run.failure.as_slice());
            (run.output, run.failure.map(|failure| failure.code()))
        });
        let met_limit = runs.iter().any(|(_, code)| matches!(code, Some("E0704" | "E0705")));
        assert!(met_limit || runs[0] == runs[1], "{runs:?}");
    }
}

/// A program whose export `read` asserts what must hold of any texts. It is compiled once.
struct Reader(LazyLock<Compiled>);

impl Reader {
    fn compile(source: &str) -> Compiled {
        crate::check(&Source::new("fuzz", source)).program().expect("it has no errors").compile().expect("it is small")
    }

    fn read<R: DeserializeOwned>(&self, texts: &[&str], max_steps: usize) -> Result<R, Error> {
        let options =
            InstanceOptions { max_steps: Some(max_steps as u64), max_memory_mib: 256, ..InstanceOptions::default() };
        self.0.instantiate(&options)?.call("read", texts)
    }

    /// Steps in proportion to the text must be enough.
    fn read_in_linear_time<R: DeserializeOwned>(&self, text: &str) -> R {
        self.read(&[text], 2_000_000 + 20_000 * text.len()).unwrap_or_else(|error| panic!("{error}"))
    }
}

/// The first line is a pattern, and the rest a text. `check` refuses just the patterns that fail when they are
/// run, and in the same words. With any other, the functions of `regex` agree with each other.
pub fn regex(bytes: &[u8]) {
    const SOURCE: &str = r#"
        pub let read pattern text = {
          let (first, all) = (option.try (regex.find pattern text) head, regex.find_all pattern text);
          assert (first == head all && (first != None || not (regex.matches pattern text)));
          assert (regex.replace pattern (λgroups. string.join "" (take 1 groups)) text == text);
          when (first == Some text) (assert (regex.matches pattern text))
        }"#;
    static READER: Reader = Reader(LazyLock::new(|| Reader::compile(SOURCE)));
    let input = String::from_utf8_lossy(bytes);
    let (pattern, text) = input.split_once('\n').unwrap_or((&input, ""));
    let refusal = crate::check(&Source::new("fuzz", format!("regex.find {}", syntax::quote(pattern))));
    report(refusal.diagnostics());
    let failure = READER.read::<()>(&[pattern, text], 2_000_000).err().map(|error| error.diagnostic().clone());
    report(failure.as_slice());
    match (refusal.diagnostics(), failure) {
        ([], None) => {}
        (_, Some(failure)) if matches!(failure.code(), "E0704" | "E0705") => {}
        ([error], Some(failure)) if error.code() == "E0407" => {
            let words = error.message.trim_start_matches("in this regular expression, ");
            assert!(failure.message.ends_with(words), "{error}\n{failure}");
        }
        disagreement => panic!("{disagreement:?}"),
    }
}

/// What `serde_json` accepts is JSON, and what it refuses is not, but for its own limits. What has been read can be
/// written and read again.
pub fn json(bytes: &[u8]) {
    const SOURCE: &str = r#"
        type Tree = Leaf | Node Tree {n: Int, x: Option Float, r: Set Rational} (Dict String (List (Nat, Bool)));
        let again (x: data) = assert (json.decode (json.pretty x) == Ok x);
        pub let read text = {
          result.fold (λ(tree: Tree). again tree) (λall. assert (length all <= 100)) (json.decode text);
          match json.decode text with
          | Ok (value: json.Value) -> { again value; true }
          | Err problems -> not (any (λ{message}. string.starts_with "is not JSON" message) problems)
          end
        }"#;
    static READER: Reader = Reader(LazyLock::new(|| Reader::compile(SOURCE)));
    let text = String::from_utf8_lossy(bytes);
    let is_json: bool = READER.read_in_linear_time(&text);
    match serde_json::from_str::<serde_json::Value>(text.strip_prefix('\u{FEFF}').unwrap_or(&text)) {
        Err(error) if ["range", "recursion", "hex escape"].iter().any(|word| error.to_string().contains(word)) => {}
        verdict => assert_eq!(is_json, verdict.is_ok(), "{verdict:?}"),
    }
}

/// Any text gives rows or problems, and rows that have been read can be written and read again.
pub fn csv(bytes: &[u8]) {
    const SOURCE: &str = r#"
        let again (rows: List data) = assert (csv.decode (string.join "\n" (map csv.row rows)) == Ok rows);
        let bounded problems = assert (problems != [] && length problems <= 100);
        let cells ({a, b, c}: {a: Rational, b: Option Date, c: Option (List Int)}) = (a, b, c);
        pub let read text = {
          result.fold (λrows. again (map cells rows)) bounded (csv.decode text);
          result.fold (λ(rows: List (Nat, Float, Bool)). again rows) bounded (csv.decode text);
          result.fold (λrows. again (map (λrow. "a" :: map (λcell. "a" ++ cell) row) rows)) bounded (csv.decode text)
        }"#;
    static READER: Reader = Reader(LazyLock::new(|| Reader::compile(SOURCE)));
    READER.read_in_linear_time(&String::from_utf8_lossy(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The programs of the case files.
    fn corpus() -> Vec<String> {
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap();
        let texts = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
        let programs = |text: String| {
            let cases = text.split("\n=== ").skip(1);
            cases
                .filter_map(|case| Some(case.split_once('\n')?.1.split("\n--- ").next()?.to_owned()))
                .collect::<Vec<_>>()
        };
        let mut corpus: Vec<String> = texts.flat_map(programs).collect();
        corpus.sort();
        corpus
    }

    #[test]
    fn random_patterns_are_refused_or_work() {
        let pieces = r"a a b é 😀 1 . ( ( ) ) (?: (? = < [ ] ] ^ $ - | * + ? { } {2} , \ \d \b \x \u{ : 9999";
        let (pieces, mut rng) = (Vec::from_iter(pieces.split(' ')), fastrand::Rng::with_seed(1));
        for _ in 0..400 {
            let [pattern, text] = [6, 4]
                .map(|most| (0..rng.usize(..=most)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<String>());
            regex(format!("{pattern}\n{text}").as_bytes());
        }
    }

    #[test]
    fn random_texts_are_data_or_have_problems() {
        let pieces = r#"{ } [ ] , , ; : " " "a" a b c 1 0 . e - \ \u d83d true null 20.08.2025 é"#;
        let (pieces, mut rng) =
            (Vec::from_iter(pieces.split(' ').chain([" ", "\n", "\r"])), fastrand::Rng::with_seed(1));
        for _ in 0..150 {
            let text: String = (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            json(text.as_bytes());
            csv(format!("{}{text}", rng.choice(["", "a,b,c\n1,", "a;c\n"]).unwrap()).as_bytes());
        }
    }

    #[test]
    fn spliced_and_damaged_programs_break_no_stage() {
        let (corpus, mut rng) = (corpus(), fastrand::Rng::with_seed(1));
        let tokens_of = |text: &str| syntax::tokens(text).map(|(_, span)| span.range()).collect::<Vec<_>>();
        for _ in 0..3000 {
            let [text, donor] = [(); 2].map(|()| &corpus[rng.usize(..corpus.len())]);
            let (Some(hole), Some(graft)) = (rng.choice(tokens_of(text)), rng.choice(tokens_of(donor))) else {
                continue;
            };
            let mut bytes = text.as_bytes().to_vec();
            let replacement = match rng.usize(..4) {
                0 => Vec::new(),
                1 => vec![rng.u8(..)],
                2 => donor.as_bytes()[graft.start..].to_vec(),
                _ => donor.as_bytes()[graft].to_vec(),
            };
            bytes.splice(hole, replacement);
            let outcome = std::panic::catch_unwind(|| [lexer, parser, checker].map(|stage| stage(&bytes)));
            assert!(outcome.is_ok(), "{}", String::from_utf8_lossy(&bytes));
        }
    }
}
