use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use super::{read, repository};

/// The packages of `package-lock.json`, installed if they are missing or out of date.
pub fn node_modules() -> &'static Path {
    static INSTALLED: OnceLock<PathBuf> = OnceLock::new();
    INSTALLED.get_or_init(|| {
        // Test runners that start a process for each test must not install at the same time.
        let lock = File::create(Path::new(env!("CARGO_TARGET_TMPDIR")).join("npm.lock")).unwrap();
        lock.lock().unwrap();
        let (modules, wanted) = (repository().join("node_modules"), read("package-lock.json"));
        let stamp = modules.join(".installed-from");
        if fs::read_to_string(&stamp).ok().as_ref() != Some(&wanted) {
            let install = Command::new("npm").arg("ci").current_dir(repository()).output().expect("npm is installed");
            assert!(install.status.success(), "npm ci failed: {}", String::from_utf8_lossy(&install.stderr));
            fs::write(stamp, wanted).unwrap();
        }
        modules
    })
}
