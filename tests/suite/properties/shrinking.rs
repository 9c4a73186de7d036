//! Failing cases reach their smallest.

use super::{all, common_report, drawn, report};
use crate::support::{Project, read, rounds};

#[test]
fn each_challenge_reaches_its_smallest_case_on_nine_seeds_of_ten() {
    let (project, seeds) = (Project::of(include_str!("shrinking.lambda")), rounds(10));
    let run = |seed: u64| if seed <= 2 { common_report } else { report }(&project, &["--seed", &seed.to_string()]);
    let documents: Vec<_> = (1..=seeds).map(run).collect();
    assert!(all(&documents[0], "tests").len() >= 27);
    for (index, test) in all(&documents[0], "tests").iter().enumerate() {
        let (name, smallest) = test["name"].as_str().unwrap().split_once(" => ").unwrap();
        let found = documents.iter().map(|document| drawn(&document["tests"][index]).join("; "));
        let misses: Vec<String> = found.filter(|found| found != smallest).collect();
        assert!(misses.len() as u64 * 10 <= seeds, "{name}: {misses:?}");
    }
}

#[test]
fn a_mistake_in_the_rounding_of_invoices_shrinks_to_a_small_order() {
    let (file, right) = ("examples/billing/billing.lambda", "cents (net * percent / 100)");
    let rounded_twice = read(file).replace(right, "cents (rational.round_even 3 (net * percent / 100))");
    let project = Project::new().with_copy_of("examples/billing").with(file, rounded_twice);
    let document = common_report(&project, &["--filter", "nearest"]);
    let order = r#"{country = "", coupon = None, email = Email "a@b.de", extras = [], id = "", plan = Starter, seats = 2, start = 2000-01-03}"#;
    assert_eq!(drawn(&document["tests"][0]), [order]);
}

#[test]
fn the_work_of_shrinking_is_bounded() {
    // Hardly any edit keeps this failure, and there are millions to try.
    let project = Project::of(
        r#"var runs = 0;
           var first = [];
           test "t" {
             let xs = sample.list 2000 2000 (sample.between 1 1000);
             when (runs == 0) (first <- xs);
             runs <- runs + 1;
             assert (xs != first)
           };
           test "runs" { assert (runs > 100 && runs < 2500) };"#,
    );
    project.lambdac(&["test", "--target", "js"]).says("1 passed, 1 failed");
}
