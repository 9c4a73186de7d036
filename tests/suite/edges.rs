//! Fractions and bits around the sizes at which a back end changes its way, against `dashu`'s big numbers.

use dashu_int::ops::{Abs, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use fastrand::Rng;

use crate::support::{Project, rounds};

/// Each line of the input has numbers, and `answer` is printed for each.
const EACH_LINE: &str = r#"
let rec serve read answer =
  match io.read_line () with
  | None -> ()
  | Some line -> { print (answer (filter_map read (string.words line))); serve read answer }
  end;
"#;

/// The program must turn each question into its answer, in the machine, as machine code and under Node.
fn answers(source: &str, lines: &[(String, String)]) {
    let questions: String = lines.iter().map(|(question, _)| format!("{question}\n")).collect();
    let project = Project::of(format!("{EACH_LINE}{source}")).with_input(questions);
    let run = |flag| project.lambdac(&["run", flag, "main.lambda"]);
    for finished in [run("--no-native"), run("--stress-native=0"), project.under_node("main.lambda", &[])] {
        let printed = finished.succeeds().stdout;
        assert_eq!(printed.lines().count(), lines.len());
        printed.lines().zip(lines).for_each(|(found, (question, answer))| assert_eq!(found, answer, "{question}"));
    }
}

/// A number with either sign, near a limit or near the square root of one.
fn edge(rng: &mut Rng) -> IBig {
    let size = match rng.usize(..6) {
        0 => IBig::from(rng.u8(..12)),
        1 => IBig::from(rng.u64(..) >> rng.u32(..64)),
        2 => IBig::from(5).pow(rng.usize(..30)) << rng.usize(..20),
        _ => (IBig::ONE << rng.choice([26, 27, 31, 32, 52, 53, 54, 61, 62, 63, 64, 128]).unwrap()) + rng.i8(-2..=2),
    };
    if rng.bool() { size } else { -size }
}

fn ten_to(power: usize) -> RBig {
    UBig::from(10_u8).pow(power).into()
}

fn fixed(places: usize, x: &RBig) -> String {
    let units = (x * ten_to(places)).round();
    let digits = format!("{:0>width$}", (&units).abs().to_string(), width = places + 1);
    let (whole, rest) = digits.split_at(digits.len() - places);
    format!("{}{whole}{}{rest}", if units < IBig::ZERO { "-" } else { "" }, if places > 0 { "." } else { "" })
}

fn show(x: &RBig) -> String {
    let mut rest = x.denominator().clone();
    let places = [2_u8, 5].map(|factor| rest.remove(&factor.into()).unwrap()).into_iter().max().unwrap();
    if rest.is_one() { fixed(places, x) } else { x.to_string() }
}

#[test]
fn fractions_agree_with_big_numbers() {
    let source = r#"
        -- Only a value in its one form is found under the key that its text gives.
        let text x = if set.has (Some x) (set.of_list [string.to_rational (show x)]) then show x else "another form";
        serve string.to_rational λpair. match pair with
          | [x, y] ->
            let quotient = if y == 0 then 0 else x / y in
            string.join " " (map text [x + y, x - y, x * y, quotient, pow x 2, rational.round 1 x, rational.round_even 0 x])
            ++ " \(string.fixed 3 x) \((floor x, ceiling x, round x, rational.parts x, x < y, x == y, compare [x] [y]))"
            ++ " \(text (to_rational (to_float x)))"
          | _ -> "unread"
          end"#;
    let mut rng = Rng::with_seed(1);
    let line = |_| {
        let mut fraction = || RBig::from_parts(edge(&mut rng), edge(&mut rng).unsigned_abs().max(UBig::ONE));
        let [x, other] = [fraction(), fraction()];
        let y = rng.choice([other.clone(), other.clone(), &other - &x, other.floor().into(), x.clone()]).unwrap();
        let quotient = if y.is_zero() { RBig::ZERO } else { &x / &y };
        let even = if *x.denominator() == UBig::from(2_u8) { (&x / UBig::from(2_u8)).round() * 2 } else { x.round() };
        let tenths = RBig::from((&x * ten_to(1)).round()) / ten_to(1);
        let results = [&x + &y, &x - &y, &x * &y, quotient, &x * &x, tenths, RBig::from(even)].map(|z| show(&z));
        let wholes = format!("{}, {}, {}, ({}, {})", x.floor(), x.ceil(), x.round(), x.numerator(), x.denominator());
        let (orders, float) = (format!("{}, {}, {:?}", x < y, x == y, x.cmp(&y)), x.to_f64().value());
        let float = show(&RBig::try_from(float).unwrap());
        (
            format!("{} {}", show(&x), show(&y)),
            format!("{} {} ({wholes}, {orders}) {float}", results.join(" "), fixed(3, &x)),
        )
    };
    answers(source, &Vec::from_iter((0..rounds(3000)).map(line)));
}

#[test]
fn literals_are_read_in_lowest_terms() {
    let mut rng = Rng::with_seed(2);
    let line = |_| {
        let (units, places, exponent) = (edge(&mut rng), rng.usize(..25), rng.choice([0, 0, 0, 3, 40]).unwrap());
        let written = RBig::from(units) / ten_to(places);
        let (suffix, x) = match exponent {
            0 => (String::new(), written.clone()),
            _ if rng.bool() => (format!("E+{exponent}"), &written * ten_to(exponent)),
            _ => (format!("e-{exponent}"), &written / ten_to(exponent)),
        };
        (fixed(places, &written) + &suffix, format!("[({}, {})]", x.numerator(), x.denominator()))
    };
    answers("serve string.to_rational (map rational.parts)", &Vec::from_iter((0..rounds(3000)).map(line)));
}

#[test]
fn a_long_decimal_is_read_and_shown_without_a_search_for_common_factors() {
    let mut rng = Rng::with_seed(3);
    let random = format!("-0.{}7", String::from_iter((0..100_000).map(|_| rng.digit(10))));
    let fives = UBig::from(5_u8).pow(100_000).to_string();
    let fives = format!("0.{}{fives}", "0".repeat(100_000 - fives.len()));
    let reading = "option.default 0 (string.to_rational (io.read_all ()))";
    for text in [random, fives] {
        Project::of(reading).with_input(&*text).in_both("$program", &format!("{text}\n"));
        // Such a search alone would be charged more steps than this.
        let project = Project::of(format!("{reading} < 1")).with_input(text);
        project.lambdac(&["run", "--max-steps", "400000", "main.lambda"]).prints("true\n");
    }
}

#[test]
fn bits_agree_with_big_numbers() {
    let source = r#"
        -- Only a number in its one form equals the one that its text gives.
        let text n = if Some n == string.to_int (show n) then show n else "another form";
        serve string.to_int λnumbers. match numbers with
          | [a, b, count] ->
            let n = option.default 0 (to_nat count) in
            -- Range analysis knows these.
            let (few, short) = (n % 40, bit_and 0xFFFFFF a - 0x800000) in
            string.join " " (map text
              [bit_and a b, bit_or a b, bit_xor a b, shift_left n a, shift_right n a,
               shift_left few short + 1, shift_right few short * short, bit_xor short (b % 1000) * 1073741824])
          | _ -> "unread"
          end"#;
    let mut rng = Rng::with_seed(4);
    let line = |_| {
        let (a, b, n) = (edge(&mut rng), edge(&mut rng), rng.usize(..70) << (rng.usize(..8) / 7));
        let floor = |a: &IBig, places: usize| RBig::from_parts(a.clone(), UBig::ONE << places).floor();
        let short = (&a & IBig::from(0xFF_FFFF)) - IBig::from(0x80_0000);
        let rest = (&b % IBig::from(1000) + IBig::from(1000)) % IBig::from(1000);
        let known = [(&short << (n % 40)) + IBig::ONE, floor(&short, n % 40) * &short, (&short ^ rest) << 30];
        let results = [&a & &b, &a | &b, &a ^ &b, &a << n, floor(&a, n)].into_iter().chain(known);
        (format!("{a} {b} {n}"), Vec::from_iter(results.map(|result| result.to_string())).join(" "))
    };
    answers(source, &Vec::from_iter((0..rounds(4000)).map(line)));
}

#[test]
fn a_shift_that_would_not_fit_is_refused_before_it_is_made() {
    for places in ["1_000_000_000_000", "(pow 10 30)"] {
        Project::of(format!("let _ = shift_left {places} 1")).lambdac(&["run", "main.lambda"]).exits(3).says("E0705");
    }
}
