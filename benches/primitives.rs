//! Work for each primitive, on an operand of about `n` bytes. The tests share this file, and check that no
//! primitive is missing from it.

/// How the work of one use grows with `n`.
#[derive(Clone, Copy, PartialEq)]
pub enum Growth {
    /// It is constant or logarithmic.
    Slight,
    AtLeastLinear,
}

use Growth::{AtLeastLinear, Slight};

/// The primitive, its growth, the operand `x`, and an expression that uses the primitive on it.
pub type Workload = (&'static str, Growth, &'static str, &'static str);

const BIG: &str = "pow 2 (8 * n) - 1";
const DENSE: &str = "(pow 3 (5 * n), pow 5 (2 * n))";
const FRACTION: &str = "pow (2 / 3 : Rational) (2 * n)";
const ROPE: &str = r#"string.repeat n "a""#;
const TEXT: &str = r#"string.lower (string.repeat (n / 2) "a ")"#;
const ACCENTS: &str = r#"string.repeat (n / 2) "ΐ""#;
const DIGITS: &str = r#"string.repeat n "7""#;
const TWINS: &str = r#"(string.repeat n "a", string.repeat n "a")"#;
const LISTS: &str = "(range 0 (n / 48), range 0 (n / 48))";
const NESTS: &str = "(nest (n / 64), nest (n / 64))";
const DICT: &str = "dict.of_list (map (λi. (to_float i, to_float i)) (range 0 (n / 128)))";
const ARRAY: &str = "array.make (n / 8) 1";

pub const WORKLOADS: &[Workload] = &[
    ("Calculate", AtLeastLinear, BIG, "x + x"),
    ("Calculate", AtLeastLinear, DENSE, "fst x * snd x"),
    ("Calculate", AtLeastLinear, DENSE, "fst x / snd x"),
    ("Calculate", AtLeastLinear, BIG, "x % 7"),
    ("Calculate", AtLeastLinear, BIG, "pow x 0"),
    ("Calculate", AtLeastLinear, BIG, "pow 1 x"),
    ("Calculate", AtLeastLinear, BIG, "pow 1.5 x"),
    ("Calculate", AtLeastLinear, "n", "pow 3 x"),
    ("Calculate", AtLeastLinear, FRACTION, "x + x"),
    ("Calculate", Slight, "(1 / 3 : Rational)", "x * x"),
    ("Calculate", AtLeastLinear, FRACTION, "x - 1"),
    ("Calculate", AtLeastLinear, DENSE, "bit_xor (fst x) (snd x)"),
    ("Calculate", AtLeastLinear, "-(to_int (pow 2 (8 * n)))", "bit_and x (shift_right 3 x)"),
    ("Calculate", AtLeastLinear, "8 * n", "shift_left x 3"),
    ("Calculate", Slight, "n", "bit_or (shift_left 50 x) (shift_right x x)"),
    ("Test", Slight, "(1 / 3 : Rational)", "(x < 0.5, x == 0.5, compare x 0.5, round x, to_float x, show x)"),
    ("Test", AtLeastLinear, FRACTION, "x < 1 / 3"),
    ("Round", AtLeastLinear, FRACTION, "round x"),
    ("Round", Slight, "1e300", "floor x"),
    ("ToFloat", AtLeastLinear, FRACTION, "to_float x"),
    ("ToFloat", AtLeastLinear, BIG, "to_float x"),
    ("ToRational", AtLeastLinear, BIG, "to_rational x"),
    ("ToRational", Slight, "1e-300", "to_rational x"),
    ("Magnitude", AtLeastLinear, "to_int (pow 2 (8 * n))", "to_nat x"),
    ("Numerator", Slight, FRACTION, "fst (rational.parts x)"),
    ("Denominator", Slight, FRACTION, "snd (rational.parts x)"),
    ("SquareRoot", Slight, "2.0", "float.sqrt x"),
    ("Exponent", Slight, "2.5", "float.log x"),
    ("Equal", AtLeastLinear, LISTS, "fst x == snd x"),
    ("Equal", AtLeastLinear, NESTS, "fst x == snd x"),
    ("Equal", Slight, DICT, "dict.set 1 (float.sqrt 1) x == x"),
    ("Same", AtLeastLinear, TWINS, "fst x == snd x"),
    ("Same", Slight, r#"("a" ++ string.repeat n "é", "b" ++ string.repeat n "é")"#, "fst x == snd x"),
    ("Not", Slight, "true", "not x"),
    ("Compare", AtLeastLinear, "(pow 2 (8 * n), pow 2 (8 * n))", "compare (fst x) (snd x)"),
    ("Sort", AtLeastLinear, LISTS, "sort (fst x)"),
    ("Concat", Slight, ROPE, r#""(" ++ x ++ x ++ ")""#),
    ("Show", AtLeastLinear, r#"string.repeat n "\u{1F}""#, "show x"),
    ("Show", AtLeastLinear, NESTS, "show x"),
    ("Show", AtLeastLinear, DICT, "show x"),
    ("ShowScalar", AtLeastLinear, BIG, "show x"),
    ("ShowScalar", AtLeastLinear, "pow (1 / 2 : Rational) n", "show x"),
    ("Display", Slight, ROPE, "print (string.slice 0 0 x)"),
    ("PrintLine", AtLeastLinear, ROPE, "print x"),
    ("Length", Slight, ACCENTS, "string.length x"),
    ("Chars", AtLeastLinear, ACCENTS, "string.chars x"),
    ("Split", AtLeastLinear, ROPE, r#"string.split "a" x"#),
    ("Split", AtLeastLinear, ROPE, r#"string.split x "a""#),
    ("Contains", AtLeastLinear, ROPE, r#"string.contains "ab" x"#),
    ("Search", Slight, ACCENTS, r#"string.index_of "ΐ" x"#),
    ("Slice", Slight, ACCENTS, "string.slice 7 (n / 3) x"),
    ("Trim", Slight, TEXT, "string.trim x"),
    ("Trim", AtLeastLinear, r#"string.repeat n " ""#, "string.trim x"),
    ("Words", AtLeastLinear, TEXT, "string.words x"),
    ("Lower", AtLeastLinear, r#"string.repeat (n / 2) "Σ""#, "string.lower x"),
    ("Upper", AtLeastLinear, ACCENTS, "string.upper x"),
    ("Upper", AtLeastLinear, ROPE, "string.upper x"),
    ("Code", Slight, r#""é""#, "string.codes x"),
    ("Character", Slight, "[955]", "string.of_codes x"),
    ("Flatten", AtLeastLinear, ROPE, "json.encode x"),
    ("UnitAt", AtLeastLinear, r#"string.repeat n " " ++ "1""#, "json.decode x == Ok 1"),
    ("Between", AtLeastLinear, r#"json.encode (string.repeat (n / 2) "ΐ")"#, r#"json.decode x == Ok """#),
    ("IsDigits", AtLeastLinear, r#"string.repeat n "7" ++ "x""#, "string.to_nat x"),
    ("ParseDigits", AtLeastLinear, DIGITS, "string.to_nat x"),
    ("IsLiteral", AtLeastLinear, r#"string.repeat n "7" ++ "x""#, "string.to_rational x"),
    ("ParseFloat", AtLeastLinear, DIGITS, "string.to_float x"),
    ("ParseFloat", Slight, r#""2.4703282292062327208e-324""#, "string.to_float x"),
    ("ParseRational", AtLeastLinear, r#""1e-" ++ show (min n 9999)"#, "string.to_rational x"),
    ("ParseRational", AtLeastLinear, "show (pow (1 / 2 : Rational) (n / 4))", "string.to_rational x"),
    ("ParseRational", Slight, r#""19.99""#, "string.to_rational x"),
    ("Arguments", Slight, "()", "io.args x"),
    ("ReadAll", Slight, "()", "io.read_all x"),
    ("ReadLine", Slight, "()", "io.read_line x"),
    ("Warn", AtLeastLinear, ROPE, "io.warn x"),
    ("ReadFile", AtLeastLinear, ROPE, "io.read_file x"),
    ("WriteFile", AtLeastLinear, ROPE, r#"io.write_file "" x"#),
    ("Find", Slight, DICT, "dict.get 7 x"),
    ("Insert", Slight, DICT, "dict.set 7 0 x"),
    ("Delete", Slight, DICT, "dict.remove 7 x"),
    ("Allocate", AtLeastLinear, "n / 8", "array.init x id"),
    ("Filled", AtLeastLinear, "n / 8", "array.make x 0"),
    ("ElementCount", Slight, ARRAY, "array.length x"),
    ("GetElement", Slight, ARRAY, "array.get 7 x"),
    ("SetElement", Slight, ARRAY, "array.set 7 0 x"),
    ("Push", Slight, ARRAY, "{ array.push 7 x; array.pop x }"),
    ("DropLast", Slight, ARRAY, "{ array.push 7 x; array.pop x }"),
    ("RunTest", AtLeastLinear, ROPE, "test x ()"),
    ("RunCase", AtLeastLinear, ROPE, "test x (sample.assume true)"),
    ("ReportCases", AtLeastLinear, ROPE, "test x { sample.assume true; assert false }"),
];

/// The command that runs the primitive.
pub fn command(workload: &Workload) -> &'static str {
    if workload.3.starts_with("test ") { "test" } else { "run" }
}

/// The status of that command when it reaches a limit. To `lambdac test`, that is an error in the file.
pub fn status_at_a_limit(workload: &Workload) -> i32 {
    if command(workload) == "test" { 1 } else { 3 }
}

/// A program that prints `start`, and then does the work and `after` it for ever. The operand and the results
/// go through arrays, so that the optimiser can neither fold the work nor drop it.
pub fn endless((_, _, operand, work): &Workload, n: usize, after: &str) -> String {
    format!(
        "type Nest = Core | Nest Nest Nat Nat;
        let nest depth = fold (λinner i. Nest inner i i) Core (range 0 depth);
        let n = {n};
        print \"start\";
        let operand = array.make 1 ({operand});
        let result = array.of_list [];
        var rounds = 0;
        while true {{
          let x = array.get 0 operand;
          let made = {work};
          if rounds == 0 then array.push made result else array.set 0 made result;
          rounds <- rounds + 1;
          {after}
        }}"
    )
}
