//! `lambdac call`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Project, read};

const SOURCE: &str = r#"
    print "top";
    pub let scale (by: Int) (item: {price: Int}) = { print item.price; 100 / item.price * by };
    pub let rec spin n = if n == 0 then 0 else spin (n - 1);
    pub let limit : Rational = 0.5;
    pub let now () = "noon";
    pub let line x = json.encode x;
    pub let twice f (n: Nat) = f (f n);
"#;

fn call(input: impl Into<Vec<u8>>, words: &str) -> crate::support::Finished {
    let project = Project::of(SOURCE).with("item.json", r#"{"price": 4}"#).with_input(input);
    project.lambdac(&Vec::from_iter(["call", "main.lambda"].into_iter().chain(words.split(' '))))
}

#[test]
fn with_all_its_arguments_it_prints_the_result() {
    assert_eq!(call("", "scale -2 @item.json").prints("-50\n").stderr, "top\n4\n");
    call("", "limit").prints("\"0.5\"\n");
    call("", "now").prints("\"noon\"\n");
    call("", r#"scale 1 {"price":0}"#).exits(3).says("error[E0701]");
}

#[test]
fn a_wrong_command_is_wrong_usage() {
    call("", "scael").exits(2).says("there is no export `scael`; is `scale` meant?");
    call("", "line 1").exits(2).says("there is no export `line`: it is generic in `data`");
    call("", "scale").exits(2).says("scale takes 2 arguments, but is given 0");
    call("", "limit 1").exits(2).says("limit takes 0 arguments, but is given 1");
    call("", "scale 1 @none.json").exits(2).says("cannot read none.json: no such file");
    call("{}", "scale true").exits(2).says("scale: argument 1 (by) must be a whole number, but is true");
    call("", "twice 1 1").exits(2).says("twice cannot be called with JSON: its type has a function");
    Project::of("pub let f = g").lambdac(&["call", "main.lambda", "f"]).exits(1).says("E0201");
}

#[test]
fn a_bad_line_spoils_only_its_own_reply() {
    let input = b"{\"price\":5}\r\n\n  \n{\"price\":true}\n{\"price\":0}\n\xFF\n{\"price\":50}";
    let expected = r#"{"ok":40}
{"error":{"code":"E0708","message":"scale: argument 2 (item), at .price, must be a whole number, but is true","problems":[{"message":"must be a whole number, but is true","path":"price"}]}}
{"error":{"code":"E0701","message":"division by zero","problems":[]}}
{"error":{"code":"E0708","message":"scale: argument 2 (item) is not UTF-8","problems":[{"message":"is not UTF-8","path":""}]}}
{"ok":4}
"#;
    for flags in ["", " --jobs 3", " --stress-heap 50"] {
        assert_eq!(call(input, &format!("scale 2{flags}")).exits(3).stdout, expected);
    }
    call("", "scale 2 --jobs 2").prints("");
}

#[test]
fn the_limits_hold_for_each_line() {
    let input = format!("\u{FEFF}\n700\n5000\n700\n{0}\n{1}1{1}\n700\n", "1".repeat(3 << 20), " ".repeat(3 << 20));
    let replies = call(input, "spin --max-steps 1000 --max-memory 1").exits(3).stdout;
    let codes = replies.lines().map(|line| line.split('"').nth(5).unwrap_or("ok"));
    assert_eq!(Vec::from_iter(codes), ["ok", "E0704", "ok", "E0705", "E0705", "ok"]);
}

#[test]
fn several_jobs_keep_the_order_of_many_lines_in_little_memory() {
    let project = Project::of("pub let label (n: Nat) = string.repeat (n % 40) \"ab\" ++ show n");
    let project = project.with_input((0..20_000).map(|n| format!("{n}\n")).collect::<String>());
    let expected: String = (0..20_000).map(|n| format!("{{\"ok\":\"{}{n}\"}}\n", "ab".repeat(n % 40))).collect();
    project.lambdac(&["call", "main.lambda", "label", "--jobs", "3", "--max-memory", "1"]).prints(&expected);
}

#[test]
fn each_reply_comes_before_the_next_line_is_sent() {
    let project = Project::of("pub let double n = 2 * n");
    for jobs in ["1", "2"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lambdac"));
        command.arg("call").arg(project.path("main.lambda")).args(["double", "--jobs", jobs]);
        let mut worker = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut input, mut replies) =
            (worker.stdin.take().unwrap(), BufReader::new(worker.stdout.take().unwrap()).lines());
        for n in 1..6 {
            // The start of the next line must not hold this one back.
            input.write_all(format!("{n}\n ").as_bytes()).unwrap();
            assert_eq!(replies.next().unwrap().unwrap(), format!("{{\"ok\":{}}}", 2 * n));
        }
        drop(input);
        assert!(replies.next().is_none() && worker.wait().unwrap().success());
    }
}

#[test]
fn a_line_that_takes_long_holds_back_no_earlier_reply() {
    let project = Project::of("pub let rec wait n = if n == 0 then wait n else n");
    for jobs in ["1", "2"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lambdac"));
        // The limit only ends the worker if the test fails.
        command.arg("call").arg(project.path("main.lambda")).args([
            "wait",
            "--jobs",
            jobs,
            "--max-steps",
            "3000000000",
        ]);
        let mut worker = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        worker.stdin.take().unwrap().write_all(b"1\n2\n3\n0\n").unwrap();
        let mut replies = BufReader::new(worker.stdout.take().unwrap()).lines().map(Result::unwrap);
        let first = Vec::from_iter(replies.by_ref().take(3));
        worker.kill().and_then(|()| worker.wait()).unwrap();
        assert_eq!(first, [1, 2, 3].map(|n| format!("{{\"ok\":{n}}}")));
        assert_eq!(replies.next(), None, "the last line was still at work");
    }
}

#[test]
fn the_billing_example_gives_the_invoices() {
    let script = "cd examples/billing && lambdac call billing.lambda quote @rates.json --jobs 2 < orders.jsonl";
    let replies = Project::new().with_copy_of("examples/billing").shell(script).exits(3).stdout;
    let mut table = "id,until,net,vat,gross\n".to_owned();
    for reply in replies
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .filter(|reply| reply["ok"]["tag"] == "Ok")
    {
        let field = |name: &str| reply["ok"]["_0"][name].as_str().unwrap();
        let amounts = ["net", "vat", "gross"].map(|name| format!("{:.2}", field(name).parse::<f64>().unwrap()));
        table += &format!("{},{},{}\n", field("id"), field("until"), amounts.join(","));
    }
    assert_eq!(table, read("examples/billing/invoices.csv"));
}
