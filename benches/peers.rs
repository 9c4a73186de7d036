//! Installs what lambdac is measured against: OCaml from Debian's packages, and ReScript and fast-check from npm.

use std::path::PathBuf;
use std::process::Command;

use crate::measure::{Job, benches};

const DEBIAN_PACKAGES: [(&str, &str); 4] =
    [("ocamlopt", "ocaml-nox"), ("js_of_ocaml", "js-of-ocaml"), ("time", "time"), ("python3", "python3")];

pub fn rescript() -> PathBuf {
    benches().join("peers/node_modules/rescript")
}

pub fn install() {
    let is_missing = |(command, _): &(&str, &str)| Command::new(command).arg("--version").output().is_err();
    let missing: Vec<&str> = DEBIAN_PACKAGES.into_iter().filter(is_missing).map(|(_, package)| package).collect();
    if !missing.is_empty() {
        eprintln!("Installing {}", missing.join(", "));
        Job::new(&benches(), benches().join("../.ci/packages"), &missing).run();
    }
    if !rescript().exists() || !benches().join("peers/node_modules/fast-check").exists() {
        Job::new(&benches().join("peers"), "npm", &["ci"]).run();
    }
}
