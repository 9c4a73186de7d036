//! Floats, against peers: their text against Node, and the real functions against the system's.

use fastrand::Rng;

use crate::support::{Project, rounds};

/// Prints `String(x)` for a million bit patterns from a fixed sequence.
const PATTERNS: &str = "
const bits = new BigUint64Array([88172645463325252n]), float = new Float64Array(bits.buffer), lines = [];
for (let count = 0; count < 1_000_000; count++) {
  bits[0] ^= bits[0] << 13n; bits[0] ^= bits[0] >> 7n; bits[0] ^= bits[0] << 17n;
  lines.push(String(float[0]));
}
process.stdout.write(lines.join('\\n') + '\\n');";

const EACH_LINE: &str = r#"
let read text = match string.to_float text with | Some x -> x | None -> fail text end;
let lines = filter ((!=) "") (string.split "\n" (io.read_all ()));
"#;

fn first_difference<'t>(a: &'t str, b: &'t str) -> Option<(&'t str, &'t str)> {
    assert_eq!(a.lines().count(), b.lines().count());
    a.lines().zip(b.lines()).find(|(a, b)| a != b)
}

/// Node's text names one float only, so getting it back shows that both reading and printing are right.
#[test]
fn a_million_floats_are_read_and_printed_as_node_does() {
    let texts = Project::new().node(&["-e", PATTERNS]).succeeds().stdout;
    assert_eq!(texts.lines().count(), 1_000_000);
    let project = Project::of(format!("{EACH_LINE} for lines λline. print (read line)")).with_input(texts.clone());
    assert_eq!(first_difference(&project.lambdac(&["run", "main.lambda"]).succeeds().stdout, &texts), None);
    assert_eq!(first_difference(&project.under_node("main.lambda", &[]).succeeds().stdout, &texts), None);
}

/// Of any size, of a usual size, or near a point where digits cancel.
fn argument(rng: &mut Rng) -> f64 {
    let size = match rng.usize(..6) {
        0 => f64::from_bits(rng.u64(..f64::INFINITY.to_bits())),
        1 => rng.f64() * 800.0,
        2 => 1.0 + (rng.f64() - 0.5) * 0.5_f64.powi(rng.i32(0..50)),
        3 => std::f64::consts::FRAC_PI_2 * f64::from(rng.u32(..2_000_000)),
        4 => f64::from(rng.u8(..40)),
        _ => rng.f64() * 4.0,
    };
    if rng.usize(..4) == 0 { -size } else { size }
}

#[test]
fn the_real_functions_are_the_same_everywhere_and_within_one_ulp() {
    type Function = fn(f64, f64) -> f64;
    let functions: [(&str, Function); 8] = [
        ("sqrt x", |x, _| x.sqrt()),
        ("exp x", |x, _| x.exp()),
        ("log x", |x, _| x.ln()),
        ("sin x", |x, _| x.sin()),
        ("cos x", |x, _| x.cos()),
        ("tan x", |x, _| x.tan()),
        ("atan2 x y", f64::atan2),
        ("pow x y", f64::powf),
    ];
    let mut rng = Rng::with_seed(1);
    let pairs: Vec<[f64; 2]> = (0..rounds(3000)).map(|_| [argument(&mut rng), argument(&mut rng)]).collect();
    let calls: String = functions.iter().map(|(call, _)| format!("print (float.{call}); ")).collect();
    let source = format!(
        r#"{EACH_LINE} for lines λline. match map read (string.split " " line) with | [x, y] -> {{ {calls} }} | _ -> fail line end"#
    );
    let project =
        Project::of(source).with_input(pairs.iter().map(|[x, y]| format!("{x:e} {y:e}\n")).collect::<String>());
    let printed = project.lambdac(&["run", "main.lambda"]).succeeds().stdout;
    assert_eq!(first_difference(&project.under_node("main.lambda", &[]).succeeds().stdout, &printed), None);

    let mut results = printed.lines().map(|line| line.parse::<f64>().unwrap());
    for [x, y] in pairs {
        for (call, peer) in functions {
            let (found, expected) = (results.next().unwrap(), peer(x, y));
            let is_near = (expected.next_down()..=expected.next_up()).contains(&found);
            assert!(
                is_near || (found.is_nan() && expected.is_nan()),
                "{call} of {x:e}, {y:e}: {found:e}, not {expected:e}"
            );
        }
    }
}

#[test]
fn normalize_and_trace_say_that_they_stay_with_nat() {
    for command in ["normalize", "trace"] {
        for source in ["-1", "1.5", "(3 - 5 : Int)", "λ(x: Float). x + x", "(max : Int -> Int -> Int)"] {
            Project::of(source).lambdac(&[command, "main.lambda"]).exits(1).says("not a `Nat`");
        }
        Project::of("-1").lambdac(&[command, "--untyped", "main.lambda"]).exits(1).says("not a `Nat`");
    }
}

#[test]
fn signs_are_formatted_without_making_comments() {
    let source = "let f x=match x with| - 1->- - x|_->5 - -2*- (f  1);\n[ -1.5,2e3 ]";
    let formatted = "let f x =\n  match x with\n  | -1 -> - -x\n  | _ -> 5 - -2 * -(f 1)\n  end;\n[-1.5, 2e3]\n";
    let project = Project::new().with_input(source.replace("(f  1);", "(f  1) end;"));
    project.lambdac(&["fmt", "-"]).prints(formatted);
}
