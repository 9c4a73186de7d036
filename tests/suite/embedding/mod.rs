//! Calling a program from Rust. Most tests run under heap stress, and in both tiers.

mod attacks;
mod generics;
mod limits;
mod values;

use std::fmt::Debug;

use lambdac::{Compiled, Error, Instance, InstanceOptions};

use crate::support::{checked, read};

#[track_caller]
fn compiled(source: &str) -> Compiled {
    checked(source).compile().unwrap()
}

fn instance(compiled: &Compiled, set: impl FnOnce(&mut InstanceOptions)) -> Instance {
    let mut options = InstanceOptions::default();
    set(&mut options);
    compiled.instantiate(&options).unwrap()
}

/// Runs `test` in a plain instance, in two that collect all the time, and in one that has machine code too.
#[track_caller]
fn stressed(source: &str, test: impl Fn(&mut Instance)) {
    let compiled = compiled(source);
    for stress in [(None, None), (Some(0), None), (Some(23), None), (Some(60), Some(1))] {
        test(&mut instance(&compiled, |options| (options.stress_heap, options.stress_native) = stress));
    }
}

#[track_caller]
fn assert_fails<T: Debug>(outcome: Result<T, Error>, code: &str, message: &str) -> Error {
    let error = outcome.unwrap_err();
    assert_eq!((error.diagnostic().code(), error.diagnostic().message()), (code, message));
    error
}

#[track_caller]
fn assert_refuses(outcome: Result<serde::de::IgnoredAny, Error>, message: &str) -> Error {
    assert_fails(outcome, "E0708", message)
}

#[test]
fn what_threads_share_or_pass_on_can_be() {
    fn shared<T: Send + Sync + Clone>() {}
    fn sent<T: Send>() {}
    shared::<(Compiled, InstanceOptions, lambdac::Handle, lambdac::Function, lambdac::Interrupter)>();
    sent::<(Instance, Error)>();

    let compiled = compiled("var count = 0; pub let next () = { count <- count + 1; count }");
    let (mut first, mut second) = (instance(&compiled, |_| ()), instance(&compiled, |_| ()));
    assert_eq!(first.call::<u8>("next", ()).unwrap(), 1);
    assert_eq!(std::thread::spawn(move || first.call::<u8>("next", ()).unwrap()).join().unwrap(), 2);
    assert_eq!(second.call::<u8>("next", ()).unwrap(), 1);
}

#[test]
fn the_billing_example_gives_the_invoices_from_several_threads() {
    assert_eq!(crate::billing::invoices().unwrap(), read("examples/billing/invoices.csv"));
}
