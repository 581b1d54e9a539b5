//! Runs the binary in a scratch folder that holds a copy of `examples/`.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const TMC: &str = env!("CARGO_BIN_EXE_tmc");
pub const ENGINES: [&str; 4] = ["auto", "interp", "jit", "leap"];

/// A file of the project, by its path from the top.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether `tool` is installed. CI sets `TMC_ALL_TOOLS`, so that nothing is skipped there.
pub fn has(tool: &str) -> bool {
    let found = Command::new(tool).arg("--version").stdin(Stdio::null()).output().is_ok();
    assert!(found || std::env::var_os("TMC_ALL_TOOLS").is_none(), "{tool} is missing");
    if !found {
        eprintln!("skipped: {tool} is not installed");
    }
    found
}

/// Runs `tmc` with `args`, which are split at white space, in a scratch folder of its own.
pub fn tmc(args: &str) -> Ran {
    Scratch::new().tmc(args)
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        let scratch = Scratch(TempDir::new().unwrap());
        copy_folder(&project("examples"), &scratch.path("examples"));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Scratch {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, set to run in the folder with its streams piped and `tmc` on its path.
    pub fn program(&self, program: &str) -> Command {
        let bin = Path::new(TMC).parent().unwrap().display();
        let mut command = Command::new(program);
        command.env("PATH", format!("{bin}:{}", std::env::var("PATH").unwrap_or_default()));
        command.current_dir(self.0.path()).env_remove("NO_COLOR").env_remove("COLUMNS");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `tmc` with `args`, which are split at white space, not yet started.
    pub fn command(&self, args: &str) -> Command {
        let mut command = self.program(TMC);
        command.args(args.split_whitespace());
        command
    }

    pub fn tmc(&self, args: &str) -> Ran {
        Ran::of(&mut self.command(args), "")
    }

    /// Runs a line of `sh`, for quoting, pipes and `ulimit`.
    pub fn shell(&self, line: &str) -> Ran {
        Ran::of(self.program("sh").args(["-c", line]), "")
    }

    /// Runs a line of `sh` on a terminal of so many `columns`. Both streams end up in `stdout`.
    #[cfg(target_os = "linux")]
    pub fn terminal(&self, columns: usize, line: &str) -> Ran {
        let line = format!("stty cols {columns} rows 24; {line}");
        let mut script = self.program("script");
        script.args(["-qec", &line, "/dev/null"]).env("TERM", "xterm").env("SHELL", "/bin/sh");
        let mut child = script.spawn().expect("`script`, of util-linux");
        // `script` would pass the end of its input on to the terminal.
        let _open = child.stdin.take();
        child.wait_with_output().unwrap().into()
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}

/// What a process left behind.
#[derive(Debug)]
pub struct Ran {
    /// `None` if a signal killed it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// Runs `command` to its end, with `stdin` as its standard input.
    pub fn of(command: &mut Command, stdin: &str) -> Ran {
        let mut child = command.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // The process is free to exit without reading.
            scope.spawn(move || pipe.write_all(stdin.as_bytes()).ok());
            child.wait_with_output().unwrap().into()
        })
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Asserts exit code 2, nothing on standard output, and `cause` on standard error.
    #[track_caller]
    pub fn is_refused(&self, cause: &str) {
        let refused = self.code == Some(2) && self.stdout.is_empty();
        assert!(refused && self.stderr.contains(cause), "expected `{cause}`: {self:#?}");
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}
