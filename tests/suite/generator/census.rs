//! Counts what programs have, so that a rule which never applies is noticed.

use std::collections::BTreeMap;

use super::term::Program;

/// How many programs have each of the forms that few have.
#[derive(Debug, Default)]
pub struct Census(BTreeMap<&'static str, usize>);

impl Census {
    pub fn add(&mut self, generated: &Program) {
        let (listing, script) = (generated.listing(), generated.script(false));
        // The types that the function of `round_trips` is used at.
        let uses =
            listing.split("(carry").filter_map(|rest| rest.trim_start_matches(char::is_numeric).strip_prefix(" : "));
        let carried: String = uses.filter_map(|rest| rest.split(" -> ").next()).collect();
        let forms: [(_, _, &[&str]); 15] = [
            ("conversion", &listing, &["type Serial"]),
            ("conversion in JSON", &carried, &["Serial"]),
            ("conversion from a host", &script, &["\"S-"]),
            ("CSV", &listing, &["csv.decode"]),
            ("date", &listing, &["date."]),
            ("date arithmetic", &listing, &["date.add", "date.days_between"]),
            ("date as a key", &listing, &["(Dict Date", "(Set Date"]),
            ("date in JSON", &carried, &["Date"]),
            ("Float in JSON", &carried, &["Float"]),
            ("text of JSON", &listing, &["(json.encode ("]),
            ("regular expression", &listing, &["regex."]),
            ("generic handle", &script, &["main.unseal(", "main.seal(", "main.swap_sealed(", "main.bind_sealed("]),
            ("read_file", &listing, &["io.read_file"]),
            ("write_file", &listing, &["io.write_file"]),
            ("warn", &listing, &["io.warn"]),
        ];
        for (form, text, signs) in forms {
            *self.0.entry(form).or_default() += usize::from(signs.iter().any(|sign| text.contains(sign)));
        }
    }

    #[track_caller]
    pub fn assert_has(&self, forms: &[&str]) {
        println!("{self:?}");
        assert!(forms.iter().all(|form| self.0[form] > 0), "{self:?}");
    }
}
