//! Generates a parser from each grammar in `grammar/`, and says whether there is a native tier.

use std::env;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammar");
    if env::var_os("CARGO_FEATURE_NATIVE").is_some() && env::var("CARGO_CFG_TARGET_ARCH")? == "x86_64" {
        println!("cargo::rustc-cfg=native");
    }
    if env::var("CARGO_CFG_TARGET_ARCH")? == "wasm32" {
        // As much stack as a process has.
        println!("cargo::rustc-link-arg-bins=-zstack-size={}", 8 << 20);
    }
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(env::var("OUT_DIR")?).process()
}
