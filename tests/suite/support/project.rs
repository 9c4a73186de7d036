use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

use super::{files_under, node_modules, repository};

pub const LAMBDAC: &str = env!("CARGO_BIN_EXE_lambdac");

/// What a project runs as `lambdac`. `.ci/aarch64` names a script of that name, which starts an emulator.
fn command() -> PathBuf {
    std::env::var_os("LAMBDAC_TEST_COMMAND").map_or_else(|| LAMBDAC.into(), PathBuf::from)
}

/// Only a guard against hanging: no test measures time.
const GIVE_UP_AFTER: Duration = Duration::from_secs(300);

/// A scratch folder, in which commands run.
pub struct Project {
    folder: TempDir,
    input: Vec<u8>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Finished {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), input: Vec::new() }
    }

    /// A project whose `main.lambda` is `source`.
    pub fn of(source: impl AsRef<[u8]>) -> Self {
        Self::new().with("main.lambda", source)
    }

    pub fn with(self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    /// Copies a folder of the repository, to the same path here.
    pub fn with_copy_of(self, folder: &str) -> Self {
        files_under(folder)
            .iter()
            .fold(self, |project, file| project.with(file, fs::read(repository().join(file)).unwrap()))
    }

    /// Sets the standard input of every command.
    pub fn with_input(self, input: impl Into<Vec<u8>>) -> Self {
        Self { input: input.into(), ..self }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Finished {
        let mut command = assert_cmd::Command::new(program);
        command.args(arguments).current_dir(&self.folder).env_remove("NO_COLOR").timeout(GIVE_UP_AFTER);
        let output = command.write_stdin(self.input.clone()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).expect("output is UTF-8");
        Finished { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    pub fn lambdac(&self, arguments: &[&str]) -> Finished {
        self.run(command(), arguments)
    }

    pub fn node(&self, arguments: &[&str]) -> Finished {
        self.run("node", arguments)
    }

    /// Runs a command of one of the pinned npm packages.
    pub fn tool(&self, name: &str, arguments: &[&str]) -> Finished {
        self.run(node_modules().join(".bin").join(name), arguments)
    }

    /// Runs a shell script, in which `lambdac` is the binary under test.
    pub fn shell(&self, script: &str) -> Finished {
        let folder = command().parent().unwrap().display().to_string();
        self.run("sh", &["-c", &format!("PATH='{folder}':$PATH\n{script}")])
    }

    /// Builds `main` to `out.mjs` with `flags`, and runs that.
    #[track_caller]
    pub fn under_node(&self, main: &str, flags: &[&str]) -> Finished {
        self.lambdac(&[&["build", main, "-o", "out.mjs"], flags].concat()).succeeds();
        self.node(&["out.mjs"])
    }

    /// Runs `script`, in which `$program` stands for `main.lambda` under `run` and then under Node.
    #[track_caller]
    pub fn in_both(&self, script: &str, expected: &str) {
        self.lambdac(&["build", "main.lambda", "-o", "out.mjs"]).succeeds();
        for program in ["lambdac run main.lambda --", "node out.mjs"] {
            self.shell(&script.replace("$program", program)).prints(expected);
        }
    }
}

impl Finished {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        let start = |text: &str| text.chars().take(4000).collect::<String>();
        assert_eq!(self.status, Some(status), "\nstdout: {}\nstderr: {}", start(&self.stdout), start(&self.stderr));
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// It succeeded, with exactly this on standard output.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        let finished = self.succeeds();
        assert_eq!(finished.stdout, expected);
        finished
    }

    /// Standard error has this text.
    #[track_caller]
    pub fn says(self, expected: &str) -> Self {
        assert!(self.stderr.contains(expected), "no {expected:?} in:\n{}", self.stderr);
        self
    }
}
