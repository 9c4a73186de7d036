//! Machine code does just what the machine does. `generated.rs` tries random programs; these are the
//! cases that it cannot reach, or reaches seldom.

use crate::support::{Finished, Project};

const TIERS: [&[&str]; 5] =
    [&["--no-native"], &[], &["--stress-native", "0"], &["--stress-native", "1"], &["--stress-native", "2"]];

/// Runs `command` with the first `count` ways of choosing a tier, and gives what they all do.
#[track_caller]
fn alike(project: &Project, command: &[&str], count: usize) -> Finished {
    let mut runs = TIERS[..count].iter().map(|tier| (tier, project.lambdac(&[command, tier].concat())));
    let (_, alone) = runs.next().unwrap();
    for (tier, run) in runs {
        assert_eq!((run.status, &run.stdout, &run.stderr), (alone.status, &alone.stdout, &alone.stderr), "{tier:?}");
    }
    alone
}

#[track_caller]
fn in_every_tier(source: &str, flags: &[&str]) -> Finished {
    alike(&Project::of(source), &[&["run", "main.lambda"], flags].concat(), TIERS.len())
}

/// For a program that runs too long to change tiers at every turn.
#[track_caller]
fn when_hot(source: &str, flags: &[&str]) -> Finished {
    alike(&Project::of(source), &[&["run", "main.lambda"], flags].concat(), 3)
}

#[test]
fn arithmetic_stays_exact_at_the_edges_of_a_word() {
    let source = "
        let edges : List Int = flat_map (λn. [n - 1, n, n + 1, -n - 1, -n, 1 - n]) [1, 3, pow 2 31, pow 2 61, pow 2 62];
        let all a b = [a + b, a - b, a * b, a / 8, a % 8, a / -1, a / 7, a % -7]
          |> append (if b == 0 then [] else [a / b, a % b]);
        for edges λa. for edges λb. print (all a b, a < b, a < 5, compare a b, abs a, abs a - abs b, to_float a);
        for [0.5, -0.5, 2.5, -2.5, 0.49999999999999994, 4611686018427387904.0, -4611686018427387904.0, 1e30]
          λx. print (floor x, ceiling x, round x)";
    let printed = in_every_tier(source, &[]).succeeds().stdout;
    assert!(
        printed.contains("21267647932558653966460912964485513216") && printed.contains("(-3, -2, -3)\n(0, 1, 0)\n")
    );
}

/// Processors differ in whether they can fuse `*` with `+`, in the sign of a new NaN, and in how they compare with one.
#[test]
fn floats_are_the_same_on_every_processor() {
    let source = "
        let edges = [0.1, 10.0, -1.0, 0.0, -0.0, 5e-324, 1.7976931348623157e308, 1.0 / 0.0, 0.0 / 0.0, -(0.0 / 0.0)];
        let all a b = [a * b - 1, 1 - a * b, a * b + a, a / b, 1 / (a * b), float.sqrt (a - b)];
        for edges λa. for edges λb. print (all a b, a < b, a >= b, not (a < b), not (a >= b), a == b, compare (a - a) b)";
    let printed = in_every_tier(source, &[]).prints(&Project::of(source).under_node("main.lambda", &[]).stdout).stdout;
    assert!(printed.contains("([0, 0, 1.1, 0.01, 1, NaN], true, false, false, true, false,"), "{printed}");
}

#[test]
fn strings_and_fractions_are_in_one_order_in_every_tier() {
    let source = r#"
        let texts = ["", "\u{0}", "a", "a\u{0}", "ab", "abcdefg", "abcdefgh", "abcdefgh\u{0}", "abcdefgi", "b", "é", "😀😀"];
        let long = map (λtext. string.repeat 200 "😀" ++ text) texts;
        let is_in_order (all: List ordered) = enumerate all |> flat_map λ(i, a). enumerate all |> map λ(j, b).
          (compare a b, a < b, a >= b, a == b) == (compare i j, i < j, i >= j, i == j);
        let fractions : List Rational = [-pow 2 70, -1 / 3, 0, 1 / pow 3 50, 1 / 2, pow 2 62, pow 2 70 / 3];
        (all id (is_in_order (append texts long)), all id (is_in_order fractions))"#;
    in_every_tier(source, &[]).prints("(true, true)\n");
    in_every_tier(source, &["--max-steps", "3000"]).says("steps");
}

#[test]
fn a_dictionary_tells_the_extreme_small_keys_from_big_ones() {
    let source = "
        let keys : List Int = flat_map (λn. [n - 1, n, n + 1, -n - 1, -n, 1 - n]) [2, pow 2 62, pow 2 70];
        let finds present = {
          let table = dict.of_list (map (λkey. (key, key)) present);
          dict.keys table == sort present
            && all (λkey. dict.get key table == (if contains key present then Some key else None)) keys
        };
        all finds (keys :: [] :: map (λkey. [key]) keys)";
    for heap in [&[][..], &["--stress-heap", "5"]] {
        in_every_tier(source, heap).prints("true\n");
    }
    for steps in 500..510 {
        in_every_tier(source, &["--max-steps", &steps.to_string()]).says("steps");
    }
}

#[test]
fn a_running_loop_is_compiled_and_then_meets_a_big_number() {
    let source = "
        var total = 1; var i = 0;
        while (i < 300000) { total <- if i > 299900 then total * 3 else (total + i) % 1000; i <- i + 1 };
        total % 1000003";
    let expected =
        (0..300_000_u64).fold(1, |total, i| if i > 299_900 { total * 3 % 1_000_003 } else { (total + i) % 1000 });
    when_hot(source, &[]).prints(&format!("{expected}\n"));
}

#[test]
fn a_failure_lists_the_calls_of_native_frames() {
    let source = "
        let rec down n divisor = if n == 0 then 1 / divisor else 1 + down (n - 1) divisor;
        for (reverse (range 0 3000)) λdivisor. assert (down 50 divisor > 0)";
    when_hot(source, &[]).exits(3).says("division by zero").says("50 times");
}

#[test]
fn recursion_goes_ten_million_deep() {
    let source =
        "let rec f n : Float = if n == 0 then 0 else { let y = if n < 5 then 0.5 else 1.5; y + f (n - 1) }; f 10000000";
    when_hot(source, &["--max-memory", "300"]).prints("14999996\n");
}

#[test]
fn endless_recursion_stops_at_the_memory_limit() {
    for tier in &TIERS[..3] {
        let command = [&["run", "-e", "let rec f n = 1 + f (n + 1); f 0", "--max-memory", "64"], *tier].concat();
        Project::new().lambdac(&command).exits(3).says("E0705");
    }
}

#[test]
fn steps_run_out_at_the_same_place() {
    let source = "
        let add a b c = a + b + c;
        let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);
        for (range 0 100000) λi. print (fib (i % 9), map (add i 1) [1, 2], compare (i, \"a\") (3, \"b\"), [0.5] == [to_float i])";
    for steps in ["1", "77", "20001", "20002", "20003"] {
        in_every_tier(source, &["--max-steps", steps]).exits(3).says("E0704");
    }
    when_hot(source, &["--max-steps", "1500000"]).exits(3).says("E0704");
}

#[test]
fn a_float_takes_no_more_memory_than_in_the_machine() {
    let constant = "array.length (array.init 1000000 λ_. 0.5)";
    when_hot(constant, &["--max-memory", "32"]).prints("1000000\n");
    let computed = "
        let fill a x = { let y = x * 1.5; for (range 0 1000) λi. for (range 0 1000) λj. array.set (1000 * i + j) y a };
        let a = array.make 1000000 0.0;
        fill a (to_float (array.length a)); array.get 7 a";
    when_hot(computed, &["--max-memory", "32"]).prints("1500000\n");
}

#[test]
fn a_string_can_be_longer_than_four_thousand_million() {
    let source = "
        let rec grow n s = if n == 0 then s else grow (n - 1) (s ++ s);
        let s = grow 43 \"a\";
        (4294967296 - string.length s, string.length s * 1000000)";
    in_every_tier(source, &["--max-memory", "99999999"]).prints("(0, 8796093022208000000)\n");
}

#[test]
fn functions_take_their_arguments_in_any_groups() {
    let source = "
        let eight a b c d e f g h = [a, b, c, d, e, f, g, h];
        let staged a b = { print a; λc d e. { print c; λf g h. eight a b c d e f g h } };
        for (range 0 3) λn. for [eight, staged] λf. {
          let held = array.of_list [f n 1];
          print (f n 1 2 3 4 5 6 7, array.get 0 held 2 3 4 5 6 7, map (array.get 0 held 2 3 4 5 6) [7, 8])
        }";
    for heap in [&[][..], &["--stress-heap", "9"], &["--no-optimize"]] {
        let printed = in_every_tier(source, heap).succeeds().stdout;
        assert_eq!(printed.matches("[2, 1, 2, 3, 4, 5, 6, 7]").count(), 6);
    }
}

#[test]
fn an_old_array_keeps_the_young_values_stored_in_it() {
    let source = "
        let a = array.make 50000 [];
        for (range 0 10) λround. for (range 0 50000) λi. array.set i [i, round] a;
        sum (map sum (array.to_list a))";
    when_hot(source, &[]).prints("1250425000\n");
}

#[test]
fn a_failing_test_in_a_hot_loop_stops_nothing_else() {
    let project = Project::of(
        "let rec spin n = if n == 0 then fail \"end\" else 1 + spin (n - 1);
        for (range 0 3) λn. test \"spins \\(n)\" { assert (n == 1 || spin 30000 > 0) }",
    );
    for tier in TIERS {
        project.lambdac(&[&["test"], tier].concat()).says("1 passed").says("2 failed");
    }
}

#[test]
fn a_later_entry_of_a_repl_can_make_a_var_big() {
    let entries = "var n = 1\nlet more () = n * 3 + 1\nmore ()\nn <- pow 2 61\nmore ()\n";
    let answers = alike(&Project::new().with_input(entries), &["repl"], TIERS.len());
    assert!(answers.stdout.ends_with("6917529027641081857 : Nat\n"), "{}", answers.stdout);
}

#[cfg(all(target_os = "linux", native))]
mod memory {
    use super::*;

    const HOT: &str = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2); print (fib 27); io.read_all ()";

    /// The permissions of each mapping without a file, once the program has printed.
    fn anonymous_mappings(launcher: &str, flags: &str) -> Vec<String> {
        let script = format!(
            "mkfifo input output; {launcher} lambdac run main.lambda {flags} < input > output &
            exec 3> input 4< output; read -r line <&4; echo $line
            awk 'NF == 5 {{ print $2 }}' /proc/$!/maps; exec 3>&-; wait $!"
        );
        let finished = Project::of(HOT).shell(&script).succeeds();
        assert!(finished.stdout.starts_with("196418\n") && finished.stderr.is_empty(), "{}", finished.stderr);
        finished.stdout.lines().skip(1).map(str::to_owned).collect()
    }

    #[test]
    fn hot_code_is_executable_and_never_also_writable() {
        let executable =
            |flags| Vec::from_iter(anonymous_mappings("", flags).into_iter().filter(|mode| mode.contains('x')));
        let modes = executable("");
        assert!(!modes.is_empty() && modes.iter().all(|mode| mode == "r-xp"), "{modes:?}");
        assert_eq!(executable("--no-native"), [""; 0]);
    }

    #[test]
    fn the_machine_runs_alone_where_memory_cannot_be_made_executable() {
        // A filter that makes `mprotect` fail whenever it asks for execution.
        let (mprotect, prctl) = if cfg!(target_arch = "aarch64") { (226, 167) } else { (10, 157) };
        let launcher = format!(
            r#"perl -e 'my $code = pack "(SCCL)*", 0x20,0,0,0, 0x15,0,3,{mprotect}, 0x20,0,0,32, 0x45,0,1,4, 6,0,0,0x5000d, 6,0,0,0x7fff0000;
            my $filter = pack "Sx6P", 6, $code;
            syscall({prctl}, 38, 1, 0, 0, 0) == 0 && syscall({prctl}, 22, 2, $filter) == 0 or die $!; exec @ARGV'"#
        );
        assert!(anonymous_mappings(&launcher, "").iter().all(|mode| !mode.contains('x')));
    }
}
