//! The billing rules, from several threads: `cargo run --example billing`.

use std::collections::HashMap;
use std::error::Error;
use std::sync::Arc;
use std::thread;

use lambdac::{Compiled, Function, InstanceOptions, Source};
use serde::{Deserialize, Serialize};

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

const THREADS: usize = 3;

#[derive(Deserialize, Serialize)]
struct Order {
    id: String,
    email: String,
    country: String,
    plan: Plan,
    seats: u32,
    start: String,
    coupon: Option<String>,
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
    /// A number, or a string that spells one.
    price: serde_json::Value,
    count: u32,
}

/// As strings, the amounts are exact.
#[derive(Deserialize)]
struct Invoice {
    id: String,
    until: String,
    net: String,
    vat: String,
    gross: String,
}

#[derive(Deserialize)]
struct Problem {
    path: String,
    message: String,
}

fn compile() -> Outcome<Compiled> {
    let source = Source::new("billing.lambda", include_str!("billing.lambda"))
        .with_file("order.lambda", include_str!("order.lambda"))
        .with_file("prices.lambda", include_str!("prices.lambda"));
    let checked = lambdac::check(&source);
    Ok(checked.program().ok_or_else(|| checked.diagnostics()[0].to_string())?.compile()?)
}

fn with_cents(amount: &str) -> String {
    let (units, cents) = amount.split_once('.').unwrap_or((amount, ""));
    format!("{units}.{cents:0<2}")
}

/// The rows for some of the orders. Each thread has an instance of its own.
fn rows(rules: &Compiled, rate_of: &Function, orders: &[Order]) -> Outcome<String> {
    let (mut instance, mut rows) = (rules.instantiate(&InstanceOptions::default())?, String::new());
    for order in orders {
        match instance.call::<Result<Invoice, Vec<Problem>>>("quote_with", (rate_of, order))? {
            Ok(Invoice { id, until, net, vat, gross }) => {
                rows += &format!("{id},{until},{}\n", [net, vat, gross].map(|amount| with_cents(&amount)).join(","));
            }
            Err(problems) => problems.iter().for_each(|one| eprintln!("{}: {}: {}", order.id, one.path, one.message)),
        }
    }
    Ok(rows)
}

/// The invoices as CSV. Lines that are no orders are passed over.
pub fn invoices() -> Outcome<String> {
    let rules = compile()?;
    let rates: Arc<HashMap<String, f64>> = Arc::new(serde_json::from_str(include_str!("rates.json"))?);
    let rate_of = Function::new(move |_, country: String| Ok(rates.get(&country).copied()));
    let lines = include_str!("orders.jsonl").lines();
    let orders: Vec<Order> = lines.filter_map(|line| serde_json::from_str(line).ok()).collect();
    thread::scope(|scope| {
        let shares = orders.chunks(orders.len().div_ceil(THREADS));
        let threads: Vec<_> = shares.map(|share| scope.spawn(|| rows(&rules, &rate_of, share))).collect();
        let rows = threads.into_iter().map(|thread| thread.join().expect("no thread panics"));
        std::iter::once(Ok("id,until,net,vat,gross\n".to_owned())).chain(rows).collect()
    })
}

fn main() -> Outcome<()> {
    invoices().map(|table| print!("{table}"))
}
