//! Generates a parser from each grammar in `grammar/`, and says whether there is a native tier.

use std::env;

fn target_has(key: &str, value: &str) -> bool {
    env::var(format!("CARGO_CFG_TARGET_{key}")).is_ok_and(|found| found == value)
}

/// The condition under which `Cargo.toml` depends on Cranelift.
fn has_cranelift() -> bool {
    let is_arm = target_has("ARCH", "aarch64") && target_has("ENDIAN", "little") && target_has("POINTER_WIDTH", "64");
    target_has("ARCH", "x86_64") || (is_arm && (target_has("OS", "linux") || target_has("OS", "macos")))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammar");
    if env::var_os("CARGO_FEATURE_NATIVE").is_some() && has_cranelift() {
        println!("cargo::rustc-cfg=native");
    }
    if target_has("ARCH", "wasm32") {
        // As much stack as a process has.
        println!("cargo::rustc-link-arg-bins=-zstack-size={}", 8 << 20);
    }
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(env::var("OUT_DIR")?).process()
}
