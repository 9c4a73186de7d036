//! Calls and instances leak nothing. This counts the bytes of the whole process, so it is a binary with one test.

use std::alloc::System;

use lambdac::{Function, Handle, Instance, InstanceOptions, Source};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const SOURCE: &str = r#"
    pub let add a b = a + b;
    pub let labeller (f: Nat -> String) = { let first = f 0; λn. first ++ f n };
    pub let share n = 10 / n;
"#;

fn live_bytes() -> usize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated - stats.bytes_deallocated
}

/// How many mappings of the process hold machine code, where the system tells.
fn code_mappings() -> usize {
    std::fs::read_to_string("/proc/self/maps").map_or(0, |maps| maps.matches(" r-xp ").count())
}

/// Ten calls, with a closure, a handle, JSON, a wrong argument and a failure.
fn round(instance: &mut Instance) {
    let label: Handle = instance.call("labeller", (Function::new(|_, n: u8| Ok(n.to_string())),)).unwrap();
    assert_eq!(instance.apply::<String>(&label, (7,)).unwrap(), "07");
    assert_eq!(instance.call_json("add", &["1", "2"]).unwrap(), "3");
    assert!(instance.call::<u8>("add", (1, "2")).is_err() && instance.call::<u8>("share", (0,)).is_err());
    (0..5).for_each(|n| assert_eq!(instance.call::<u8>("add", (n, 1)).unwrap(), n + 1));
}

#[test]
fn a_million_calls_and_ten_thousand_instances_leak_nothing() {
    let compiled = lambdac::check(&Source::new("main.lambda", SOURCE)).program().unwrap().compile().unwrap();
    let mut options = InstanceOptions::default();
    round(&mut compiled.instantiate(&options).unwrap());
    let (at_first, mappings) = (live_bytes(), code_mappings());

    let mut instance = compiled.instantiate(&options).unwrap();
    let mut peak = |rounds| (0..rounds).map(|_| round(&mut instance)).map(|()| live_bytes()).max().unwrap();
    let (early, late) = (peak(50_000), peak(50_000));
    // One byte for each later call would be far more than this.
    assert!(late < early + 200_000, "from {early} to {late} bytes");
    drop(instance);

    for count in 0..10_000 {
        options.stress_native = (count % 2000 == 0).then_some(1);
        round(&mut compiled.instantiate(&options).unwrap());
    }
    assert!(live_bytes() < at_first + 10_000, "from {at_first} to {} bytes", live_bytes());
    assert_eq!(code_mappings(), mappings);
}
