//! What `sample` draws.

use super::{all, common_report, messages, report, without_calls};
use crate::generator::data_types;
use crate::support::{Project, rounds};

#[test]
fn it_draws_what_breaks_programs_and_keeps_to_each_type() {
    assert_eq!(messages(&common_report(&Project::of(include_str!("drawing.lambda")), &[])), [""; 0]);
}

/// For each type, the first test checks a round trip, the second fails with a digest of all those cases, and the third
/// fails for any long value.
fn tests_of(number: usize, ty: &str) -> String {
    format!(
        r#"var digest = 0;
        property "trip {number}" λ(value: {ty}). {{
          digest <- fold (λsum code. (sum * 31 + code) % 1_000_000_007) digest (string.codes (show value));
          assert (json.decode (json.encode value) == Ok value)
        }};
        test "digest {number}" (fail "\(digest)");
        property "smallest {number}" λ(value: {ty}). assert (string.length (show value) < 40);
        "#
    )
}

#[test]
fn random_types_have_the_same_cases_everywhere_and_survive_json() {
    for seed in 0..rounds(2) {
        let (declarations, types) = data_types(seed, 20);
        let tests: String = types.iter().enumerate().map(|(number, ty)| tests_of(number, ty)).collect();
        let (project, flags) = (Project::of(declarations + &tests), ["--cases", "30"]);
        let document = common_report(&project, &flags);
        let of_types = || all(&document, "tests").chunks(3);
        of_types().zip(&types).for_each(|(tests, ty)| assert_eq!(tests[0]["passed"], true, "{ty}: {}", tests[0]));
        assert!(of_types().len() == types.len() && of_types().filter(|tests| tests[2]["passed"] == false).count() >= 5);
        let stressed = report(&project, &[&flags[..], &["--stress-heap", "5000", "--stress-native", "1"]].concat());
        assert!(without_calls(stressed) == document, "seed {seed}");
    }
}
