//! A command that a signal ends leaves no process and no temporary file behind.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{LAMBDAC, Project};

/// SIGINT and SIGHUP are left out, since whatever has started the tests may have had them ignored.
const SIGNAL: Signal = Signal::SIGTERM;

fn lambdac(project: &Project, arguments: &[&str]) -> Command {
    let mut command = Command::new(LAMBDAC);
    command.args(arguments).current_dir(project.path("")).stderr(Stdio::null());
    command
}

fn pid(child: &Child) -> Pid {
    Pid::from_raw(child.id().cast_signed())
}

fn hidden_files(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.starts_with('.')).collect()
}

#[test]
fn node_ends_with_the_command_even_in_an_endless_loop() {
    // Node holds a pipe open for as long as it lives, and writes its process id there when the first test has begun.
    let spy = "const fs = require('fs'), pipe = fs.openSync('alive', 'w'), includes = String.prototype.includes;
        String.prototype.includes = function (part) {
          if (this == 'endless') fs.writeSync(pipe, process.pid + '\\n');
          return includes.call(this, part);
        };";
    for signal in [SIGNAL, Signal::SIGKILL] {
        let project = Project::of("test \"endless\" { while true () }").with("spy.cjs", spy);
        project.shell("mkfifo alive && mkdir temporary").succeeds();
        let mut command = lambdac(&project, &["test", "--target", "js"]);
        command.env("NODE_OPTIONS", "--require ./spy.cjs").env("TMPDIR", project.path("temporary"));
        let mut child = command.spawn().unwrap();
        let (mut alive, mut node) = (BufReader::new(File::open(project.path("alive")).unwrap()), String::new());
        alive.read_line(&mut node).unwrap();
        let node = Pid::from_raw(node.trim().parse().unwrap());

        kill(pid(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
        let (sender, ended) = mpsc::channel();
        std::thread::spawn(move || sender.send(alive.read_to_end(&mut Vec::new()).is_ok()));
        if ended.recv_timeout(Duration::from_secs(120)) != Ok(true) {
            kill(node, Signal::SIGKILL).unwrap();
            panic!("Node has outlived {signal}");
        }
        assert_eq!(fs::read_dir(project.path("temporary")).unwrap().count(), 0);
    }
}

/// Signals the command while it has a temporary file in `folder`. False if it finished too soon for that.
fn interrupt_while_writing(mut command: Command, folder: &Path) -> bool {
    let mut child = command.spawn().unwrap();
    while hidden_files(folder).is_empty() {
        if let Some(status) = child.try_wait().unwrap() {
            assert!(status.success());
            return false;
        }
    }
    kill(pid(&child), SIGNAL).unwrap();
    let status = child.wait().unwrap();
    assert_eq!(hidden_files(folder), [""; 0]);
    status.signal() == Some(SIGNAL as i32)
}

#[test]
fn an_interrupted_build_or_fmt_leaves_whole_files_and_no_others() {
    const UNTIDY: &str = "pub let  one=1";
    let names: Vec<String> = (0..100).map(|n| format!("m{n}.lambda")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let build = [&["build", "--out-dir", "."], &names[..]].concat();
    for arguments in [&build[..], &["fmt"]] {
        let attempt = |_| {
            let project = names.iter().fold(Project::new(), |project, name| project.with(name, UNTIDY));
            interrupt_while_writing(lambdac(&project, arguments), &project.path("")).then_some(project)
        };
        let project = (0..100).find_map(attempt).expect("the command was never caught writing");
        for name in &names {
            assert!([UNTIDY, "pub let one = 1\n"].contains(&&*project.read(name)));
            assert_eq!(project.path(name).with_extension("mjs").exists(), arguments == build);
        }
    }
}

#[test]
fn a_file_size_limit_leaves_no_temporary_file() {
    let project = Project::of("print 1");
    project.shell("ulimit -f 0; lambdac build main.lambda -o out.mjs").exits(2).says("cannot write out.mjs");
    assert_eq!(hidden_files(&project.path("")), [""; 0]);
}

#[test]
fn an_ignored_signal_stays_ignored() {
    // The build waits for its source, so it is running when the signal comes.
    let script = "mkfifo main.lambda; trap '' HUP; lambdac build main.lambda -o out.mjs &
        exec 3>main.lambda; kill -HUP $!; echo 'print 7' >&3; exec 3>&-; wait $! && node out.mjs";
    Project::new().shell(script).prints("7\n");
}

#[test]
fn a_build_that_waits_for_a_pipe_can_be_ended() {
    let project = Project::of("print 1");
    project.shell("mkfifo out.mjs").succeeds();
    let mut child = lambdac(&project, &["build", "main.lambda", "--source-map", "-o", "out.mjs"]).spawn().unwrap();
    while !project.path("out.mjs.map").exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(10));
    }
    kill(pid(&child), SIGNAL).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(SIGNAL as i32));
}
