//! Random programs, drawn from the whole grammar, with comments between any two tokens: the tree
//! is unchanged, no comment is lost, and a second pass changes nothing.

use std::sync::Arc;

use fastrand::Rng;

use super::format;
use crate::diagnostic::Reporter;
use crate::source::{Language, SourceFile};
use crate::syntax::{self, Token};

/// Each rule and its choices, of which the first leads to the end soonest.
const GRAMMAR: &[(&str, &[&str])] = &[
    ("PROGRAM", &["TOP", "TOP ;", "TOP ; PROGRAM", "TOP ; PROGRAM", "; TOP ; ; PROGRAM"]),
    ("TOP", &["ITEM", "ITEM", "ITEM", "pub LET", "import \"m\" as NAME", "pub type DATA", "alias T 'a = TYPE"]),
    ("DATA", &["T = VARIANTS", "T 'a ''b = | VARIANTS", "T = VARIANTS and DATA"]),
    ("VARIANTS", &["A", "B TYPE1 TYPE1", "A | VARIANTS", "B TYPE1 | VARIANTS"]),
    ("ITEM", &["EXPR", "EXPR", "LET", "var NAME = EXPR", "var NAME : TYPE = EXPR"]),
    ("ITEMS", &["ITEM", "ITEM ;", "ITEM ; ITEMS", "; ITEMS", ";"]),
    ("LET", &["let BINDING", "let BINDING", "let rec BINDING", "let rec BINDING and BINDING"]),
    ("BINDING", &["NAME = EXPR", "K PARAMS = EXPR", "NAME PARAMS : TYPE = EXPR", "$ NAME = EXPR", "BRACKET = EXPR"]),
    ("PARAMS", &["NAME", "$ NAME", "BRACKET", "( $ NAME : TYPE )", "NAME PARAMS", "BRACKET PARAMS"]),
    ("EXPR", &["ATOM", "CALL", "CHAIN", "CALL == CALL", "OPEN", "OPEN", "ATOMS OPEN", "CALL |> OPEN", "NAME <- EXPR"]),
    ("CHAIN", &["CALL", "CALL OPERATOR CHAIN", "ATOM OPERATOR CHAIN"]),
    ("OPERATOR", &["+", "-", "*", "/", "%", "::", "++", "&&", "||", "|>"]),
    ("OPEN", &["LAMBDA PARAMS ARROW EXPR", "LAMBDA NAME : TYPE ARROW NUMBER", "IF", "LET in EXPR"]),
    ("IF", &["if EXPR then EXPR else EXPR", "if EXPR then { ITEMS } else IF", "if EXPR then EXPR else IF"]),
    ("LAMBDA", &["λ", "\\", "fun", "lambda", "𝜆"]),
    ("ARROW", &[".", "->", "→"]),
    ("CALL", &["ATOM", "ATOMS", "ATOMS", "succ CALL", "ATOMS iszero"]),
    ("ATOMS", &["NAME", "ATOM ATOM", "ATOM ATOMS"]),
    ("ATOM", &["NAME", "NAME", "NUMBER", "STRING", "ATOM . NAME", "( EXPR )", "COMPOUND", "COMPOUND"]),
    ("COMPOUND", &["( )", "( / )", "( EXPR : TYPE )", "( EXPR , EXPR )", "LIST", "RECORD", "{ ITEMS }", "MATCH"]),
    ("LIST", &["[ ]", "[ EXPRS ]", "[ NUMBER , NUMBER , NUMBER ]"]),
    ("EXPRS", &["EXPR", "EXPR ,", "EXPR , EXPRS"]),
    ("RECORD", &["{ }", "{ FIELDS }", "{ FIELDS | EXPR }", "{ EXPR with FIELDS }"]),
    ("FIELDS", &["NAME = EXPR", "NAME = EXPR ,", "NAME = EXPR , FIELDS"]),
    ("MATCH", &["match EXPR with ARMS end"]),
    ("ARMS", &["| PATTERN -> EXPR", "| PATTERN if CALL → EXPR", "| PATTERN ARMS", "| PATTERN -> EXPR ARMS"]),
    ("PATTERN", &["PATTERN1", "m . B PATTERN1 PATTERN1", "succ PATTERN1", "PATTERN1 :: PATTERN"]),
    ("PATTERN1", &["NAME", "A", "NUMBER", "true", "\"\"\"⏎␣a⏎␣\"\"\"", "BRACKET", "[ ]", "[ PATTERN , PATTERN , ]"]),
    ("BRACKET", &["_", "( )", "( PATTERN )", "( PATTERN : TYPE )", "( PATTERN , _ )", "{ NAME , NAME = PATTERN }"]),
    ("TYPE", &["TYPE1", "m . T TYPE1 TYPE1", "TYPE1 -> TYPE", "$ TYPE1 → TYPE"]),
    ("TYPE1", &["Nat", "'a", "_", "( TYPE )", "( TYPE , TYPE )", "{ ROW }", "{ ROW | 'a }", "{ | 'a }", "{ }"]),
    ("ROW", &["NAME : TYPE", "NAME : TYPE ,", "NAME : TYPE , ROW"]),
    ("NAME", &["x", "größe'", "名前", "somewhat_longer", "a_name_that_takes_up_much_of_a_line"]),
    ("NUMBER", &["0", "1_000", "007", "0xfF", "0b1_0"]),
    // `␣` and `⏎` are a space and a line break that belong to the string.
    (
        "STRING",
        &["\"--\\u{1F600}\"", "\"\"\"⏎\"\"\"", "\"\"\"␣⏎\t␣␣a␣\\(x)⏎\t⏎\t␣\\(1)⏎\t␣\"\"\"", "\"\"\"⏎a⏎␣b⏎\"\"\""],
    ),
];

const SPACES: &[&str] = &[" ", " ", " ", " ", "\n", "\n", "\n\n\n", "\t"];
const COMMENTS: &[&str] = &["-- N\n", "# N \n", "// N\n", "/* N */", "/* N */", "/* /* N */\n   more */"];

fn expand(symbol: &'static str, depth: u32, rng: &mut Rng, tokens: &mut Vec<&'static str>) {
    let Some((_, choices)) = GRAMMAR.iter().find(|(name, _)| *name == symbol) else { return tokens.push(symbol) };
    let choice = choices[if depth == 0 { 0 } else { rng.usize(..choices.len()) }];
    choice.split(' ').for_each(|part| expand(part, depth.saturating_sub(1), rng, tokens));
}

/// A program with a comment in about `percent` of its gaps.
fn program(rng: &mut Rng, percent: u32) -> String {
    let mut tokens = vec![""];
    expand("PROGRAM", rng.u32(4..14), rng, &mut tokens);
    let mut text = String::new();
    for token in tokens {
        text += token;
        text += rng.choice(SPACES).unwrap();
        while rng.u32(..100) < percent {
            text += &rng.choice(COMMENTS).unwrap().replace('N', &text.len().to_string());
            text += rng.choice(SPACES).unwrap();
        }
    }
    text
}

fn file(text: &str) -> Arc<SourceFile> {
    Arc::new(SourceFile::new("random.lambda", text.replace('␣', " ").replace('⏎', "\n"), Language::Lambda))
}

fn formatted(text: &str) -> String {
    format(&file(text)).unwrap_or_else(|refusal| panic!("{text}\n{refusal:?}"))
}

/// Every node and name of the tree, without the spans.
fn shape(text: &str) -> String {
    let tree = syntax::parse(&file(text), &mut Reporter::new(file(text)));
    let names: Vec<_> = tree.names.iter().collect();
    let nodes = format!("{:?}", (&tree.items, &tree.exprs, &tree.patterns, &tree.types, &tree.lets, names));
    nodes.split("Span {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect()
}

fn comments(text: &str) -> Vec<&str> {
    let comments = syntax::tokens(text).filter(|(token, _)| *token == Token::Comment);
    comments.map(|(_, span)| text[span.range()].trim_end()).collect()
}

fn seeds() -> std::ops::Range<u64> {
    0..3000 * std::env::var("LAMBDAC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

#[test]
fn comments_may_stand_anywhere() {
    for seed in seeds() {
        let source = program(&mut Rng::with_seed(seed), [0, 2, 10, 50][seed as usize % 4]);
        let once = formatted(&source);
        assert!(shape(&once) == shape(&source), "the tree changed:\n{source}\n=====\n{once}");
        assert_eq!(comments(&once), comments(&source), "{source}");
        let twice = formatted(&once);
        assert!(twice == once, "seed {seed}:\n{}", super::changes(&once, &twice).unified_diff());
        assert!(once.lines().all(|line| line == line.trim_end()) && !once.contains("\n\n\n"), "{once}");
    }
}

#[test]
fn the_layout_of_the_input_does_not_matter() {
    for seed in seeds().step_by(4) {
        let source = program(&mut Rng::with_seed(seed), 0).replace("\n\n\n", "\n");
        assert_eq!(formatted(&source), formatted(&source.replace('\n', " ")));
    }
}
