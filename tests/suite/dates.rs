//! Every date, against JavaScript's.

use crate::support::Project;

/// A line for each month. `walk` checks each of its days against the one before.
const PROGRAM: &str = r#"
    let sure value = option.default (fail "no date") value;
    let origin = sure (date.of_parts 1 1 1);
    let rec walk year month day previous =
      match date.of_parts year month (day + 1) with
      | None -> previous
      | Some next -> {
        let days = date.days_between origin next;
        assert (date.add_days 1 previous == next && date.add_days (-days) next == origin && date.add_days days origin == next);
        assert (date.weekday next == date.weekday previous % 7 + 1 && compare previous next == Less);
        assert (date.parts next == {year, month, day = day + 1});
        walk year month (day + 1) next
      }
      end;
    for (range 1 10_000) λyear.
      for (range 1 13) λmonth. {
        let first = sure (date.of_parts year month 1);
        let last = walk year month 1 first;
        let months = to_int (year * 12 + month - 13);
        assert (date.add_months months (date.add_days 30 origin) == last && date.add_months (-months) first == origin);
        assert (date.add_days (date.days_between origin first) origin == first && date.parse (show last) == Some last);
        print "\(first) \(last) \(date.days_between origin first) \(date.weekday first)"
      }
"#;

const MODEL: &str = r#"
    const day = (year, month, number) => new Date(new Date(0).setUTCFullYear(year, month, number));
    const text = (date) => date.toISOString().slice(0, 10);
    const lines = [];
    for (let month = 0; month < 9999 * 12; month++) {
      const [first, last] = [day(1, month, 1), day(1, month + 1, 0)];
      lines.push(`${text(first)} ${text(last)} ${(first - day(1, 0, 1)) / 86400000} ${first.getUTCDay() || 7}`);
    }
    console.log(lines.join("\n"));
"#;

#[test]
fn every_day_agrees_with_javascript() {
    let project = Project::of(PROGRAM).with("model.mjs", MODEL);
    let expected = project.node(&["model.mjs"]).succeeds().stdout;
    for finished in [project.lambdac(&["run", "main.lambda"]), project.under_node("main.lambda", &[])] {
        let found = finished.succeeds().stdout;
        assert_eq!(found.lines().count(), 9999 * 12);
        found.lines().zip(expected.lines()).for_each(|(found, expected)| assert_eq!(found, expected));
    }
}

#[test]
fn types_refuse_dates_and_patterns_where_they_are_used() {
    for source in ["1;\ndate.of_parts 1 1 1", "1;\npub let f (day: Date) = 1", "1;\nregex.matches \"a\" \"a\""] {
        let refusal = Project::of(source).lambdac(&["build", "main.lambda", "--target", "ts-types"]);
        refusal.exits(1).says("E0602").says("main.lambda:2:");
    }
}
