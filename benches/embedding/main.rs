//! Calls from a host, against other embedded languages. `docs/performance.md` has the commands.
//!
//! `rust`, `python` or `jobs` runs one part. `check` runs a little of each, to see that all sides agree.

use std::error::Error;
use std::fs::{self, File};
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

use lambdac::{Compiled, InstanceOptions, Source};
use mlua::{Lua, LuaSerdeExt};
use serde::{Deserialize, Serialize};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const RULES: &str = include_str!("../workloads/orders/rules.lambda");

#[derive(Deserialize, Serialize)]
struct Order {
    id: String,
    email: String,
    plan: Plan,
    seats: u32,
    start: String,
    coupon: Option<f64>,
    extras: Vec<Extra>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Plan {
    Starter,
    Team,
    Enterprise,
}

#[derive(Deserialize, Serialize)]
struct Extra {
    sku: String,
    price: f64,
    count: u32,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Invoice {
    gross: String,
    id: String,
    net: String,
    until: String,
}

struct Bench {
    /// The orders that have a plan and a count of seats, as JSON lines.
    lines: Vec<String>,
    rounds: usize,
    scratch: tempfile::TempDir,
}

fn beside(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn output(command: &mut Command) -> Outcome<String> {
    let finished = command.output()?;
    if !finished.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&finished.stderr)).into());
    }
    Ok(String::from_utf8(finished.stdout)?)
}

fn compile(source: &str) -> Outcome<Compiled> {
    Ok(lambdac::check(&Source::new("rules.lambda", source)).program().ok_or("the rules have errors")?.compile()?)
}

fn row(what: &str, peer: &str, own: f64, other: f64) {
    println!("| {what} | {peer} | {:.3} µs | {:.3} µs | {:.2} |", own * 1e6, other * 1e6, own / other);
}

impl Bench {
    /// The least seconds that each side takes for one of `count` turns. The sides alternate.
    fn race<const N: usize>(
        &self,
        count: usize,
        mut sides: [&mut dyn FnMut(usize) -> Outcome; N],
    ) -> Outcome<[f64; N]> {
        let mut least = [f64::INFINITY; N];
        for _ in 0..self.rounds {
            for (side, least) in sides.iter_mut().zip(&mut least) {
                let start = Instant::now();
                (0..count).try_for_each(&mut **side)?;
                *least = least.min(start.elapsed().as_secs_f64() / count as f64);
            }
        }
        Ok(least)
    }

    fn quote(&self) -> Outcome {
        let orders: Vec<Order> = self.lines.iter().map(|line| serde_json::from_str(line)).collect::<Result<_, _>>()?;
        let mut instance = compile(RULES)?.instantiate(&InstanceOptions::default())?;
        let mut own = |order: &Order| -> Outcome<Option<Invoice>> { Ok(instance.call("quote", (order,))?) };

        let (mut engine, mut scope) = (rhai::Engine::new(), rhai::Scope::new());
        let email = regex::Regex::new(r"(?-u)^[\w.+-]+@([\w-]+\.)+[a-z]{2,}$")?;
        engine.register_fn("is_email", move |text: &str| email.is_match(text)).set_max_expr_depths(0, 0);
        let script = engine.compile(include_str!("quote.rhai"))?;
        let mut in_rhai = |order: &Order| -> Outcome<Option<Invoice>> {
            let invoice = engine.call_fn(&mut scope, &script, "quote", (rhai::serde::to_dynamic(order)?,))?;
            Ok(rhai::serde::from_dynamic(&invoice)?)
        };

        let lua = Lua::new();
        lua.load(include_str!("quote.lua")).exec()?;
        let function: mlua::Function = lua.globals().get("quote")?;
        let options = mlua::serde::ser::Options::new().serialize_none_to_null(false).set_array_metatable(false);
        let in_lua = |order: &Order| -> Outcome<Option<Invoice>> {
            Ok(lua.from_value(function.call(lua.to_value_with(order, options)?)?)?)
        };

        rquickjs::Context::full(&rquickjs::Runtime::new()?)?.with(|context| {
            let function: rquickjs::Function = context.eval(include_str!("quote.js"))?;
            let in_quickjs = |order: &Order| -> Outcome<Option<Invoice>> {
                Ok(rquickjs_serde::from_value(function.call((rquickjs_serde::to_value(context.clone(), order)?,))?)?)
            };
            for order in &orders {
                let expected = own(order)?;
                for invoice in [in_rhai(order)?, in_lua(order)?, in_quickjs(order)?] {
                    assert_eq!(invoice, expected, "for {}", order.id);
                }
            }
            let [own, peers @ ..] = self.race(
                orders.len(),
                [
                    &mut |n| own(&orders[n]).map(drop),
                    &mut |n| in_rhai(&orders[n]).map(drop),
                    &mut |n| in_lua(&orders[n]).map(drop),
                    &mut |n| in_quickjs(&orders[n]).map(drop),
                ],
            )?;
            for (peer, time) in ["Rhai", "Lua 5.4", "QuickJS"].into_iter().zip(peers) {
                row("`quote` from Rust", peer, own, time);
            }
            Ok(())
        })
    }

    fn small_things(&self) -> Outcome {
        let (options, lua) = (InstanceOptions::default(), Lua::new());
        let mut instance = compile("pub let add a b = a + b")?.instantiate(&options)?;
        lua.load(include_str!("quote.lua")).exec()?;
        let add: mlua::Function = lua.globals().get("add")?;
        let is_three = |sum: i64| if sum == 3 { Ok(()) } else { Err("the sum is wrong".into()) };
        let [own, peer] = self.race(
            50 * self.lines.len(),
            [&mut |_| is_three(instance.call("add", black_box((1, 2)))?), &mut |_| {
                is_three(add.call(black_box((1, 2)))?)
            }],
        )?;
        row("`add 1 2` from Rust", "Lua 5.4", own, peer);

        let rules = compile(RULES)?;
        let [own, peer] = self.race(
            self.lines.len() / 10,
            [&mut |_| Ok(drop(black_box(rules.instantiate(&options)?))), &mut |_| Ok(drop(black_box(Lua::new())))],
        )?;
        row("A new instance of those rules", "An empty Lua state", own, peer);
        Ok(())
    }

    fn write_orders(&self, copies: usize) -> Outcome<PathBuf> {
        let file = self.scratch.path().join("orders.jsonl");
        fs::write(&file, (self.lines.join("\n") + "\n").repeat(copies))?;
        Ok(file)
    }

    /// `PYTHON` names an interpreter that has the package.
    fn python(&self) -> Outcome {
        let mut command = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
        let printed = output(command.arg(beside("quote.py")).arg(self.write_orders(1)?).arg(self.rounds.to_string()))?;
        let (own, peer) = printed.trim().split_once(' ').ok_or("the script prints two times")?;
        row("`quote` from Python", "Python", own.parse()?, peer.parse()?);
        Ok(())
    }

    fn jobs(&self) -> Outcome {
        const COPIES: usize = 20;
        let (orders, rules) = (self.write_orders(COPIES)?, beside("../workloads/orders/rules.lambda"));
        let call = |jobs: &str| -> Outcome {
            let mut command = Command::new(std::env::current_exe()?);
            command.arg("call").arg(&rules).args(["quote", "--jobs", jobs]).stdin(File::open(&orders)?);
            output(command.stdout(File::create(self.scratch.path().join(jobs))?)).map(drop)
        };
        let times = self.race(1, [&mut |_| call("2"), &mut |_| call("1")])?;
        assert!(fs::read(self.scratch.path().join("1"))? == fs::read(self.scratch.path().join("2"))?);
        let [two, one] = times.map(|time| time / (COPIES * self.lines.len()) as f64);
        row("A line of `lambdac call --jobs 2`", "`--jobs 1`", two, one);
        Ok(())
    }
}

fn main() -> Outcome<ExitCode> {
    let parts: Vec<String> = std::env::args().skip(1).collect();
    // This binary is the `lambdac` command too, which spares a second optimised build.
    if parts.first().is_some_and(|first| first == "call") {
        return Ok(lambdac::cli::main());
    }
    let is_check = parts.iter().any(|part| part == "check");
    let wants = |name: &str| parts.iter().all(|part| part == "check") || parts.iter().any(|part| part == name);
    let (count, rounds) = if is_check { ("300", 1) } else { ("20000", 7) };
    let made = output(Command::new("python3").arg(beside("../workloads/orders/make.py")).args([count, "1"]))?;
    let lines = made.lines().filter(|line| serde_json::from_str::<Order>(line).is_ok()).map(String::from).collect();
    let bench = Bench { lines, rounds, scratch: tempfile::tempdir()? };

    println!("| work | peer | lambdac | peer | ratio |\n| --- | --- | --- | --- | --- |");
    if wants("rust") {
        bench.quote()?;
        bench.small_things()?;
    }
    if wants("jobs") {
        bench.jobs()?;
    }
    if wants("python") {
        bench.python()?;
    }
    Ok(ExitCode::SUCCESS)
}
