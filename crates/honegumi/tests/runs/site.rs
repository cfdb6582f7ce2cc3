//! A scratch folder with a model in it, and the command.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use honegumi_store::Results;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_honegumi");

/// A cantilever column 3 m high with 10 t on top: 3EI/L³ = 1000 kN/m, so ω = 10 rad/s. It yields at 20 kN.
pub const COLUMN: &str = r#"format = 1
title = "Column"
units = { force = "kN", length = "m" }
plane = "xz"
nodes = [{ id = 1, x = 0, y = 0, z = 0 }, { id = 2, x = 0, y = 0, z = 3 }]
members = [{ id = 1, i = 1, j = 2, section = "column", hinges = "column" }]
supports = [{ node = 1, fix = "all" }]
masses = [{ node = 2, m = 10 }]
sections.column = { E = 2e8, G = 8e7, A = 0.01, Iy = 4.5e-5, Iz = 4.5e-5, J = 1e-4 }
hinges.column.my = { law = "bilinear", yield = 60, ratio = 0.05 }
loads.weight.nodal = [{ node = 2, fz = -98 }]
loads.push.nodal = [{ node = 2, fx = 5 }]
records.shake = { file = "shake.txt", units = "m/s2", dt = 0.01 }

[[stages]]
name = "gravity"
kind = "static"
loads = { weight = 1 }
steps = 3

[[stages]]
name = "modes"
kind = "modal"
modes = 1

[[stages]]
name = "quake"
kind = "dynamic"
dt = 0.005
collapse_drift = 0.1
ground = [{ record = "shake", direction = "x" }]
"#;

pub struct Site(tempfile::TempDir);

/// How a command ended: its code, and its standard output followed by its standard error.
pub struct Ended(pub Option<i32>, pub String);

impl Ended {
    #[track_caller]
    pub fn expect(self, code: i32, texts: &[&str]) -> String {
        assert!(
            self.0 == Some(code) && texts.iter().all(|text| self.1.contains(text)),
            "{texts:?}: exit {:?}\n{}",
            self.0,
            self.1
        );
        self.1
    }
}

/// A process that does not outlive its test.
pub struct Running(Option<Child>);

impl Running {
    pub fn signal(&self, name: &str) {
        let id = self.0.as_ref().unwrap().id();
        assert!(Command::new("sh").arg("-c").arg(format!("kill -{name} {id}")).status().unwrap().success());
    }

    pub fn wait(mut self) -> Ended {
        let output = self.0.take().unwrap().wait_with_output().unwrap();
        Ended(output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    pub fn kill(mut self) -> Ended {
        self.0.as_mut().unwrap().kill().unwrap();
        self.wait()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

impl Site {
    /// With `model.toml`, and `shake.txt`: a random record of `samples` values.
    pub fn new(samples: usize) -> Self {
        let site = Self(tempfile::tempdir().unwrap());
        site.write("model.toml", COLUMN);
        site.noise("shake.txt", samples, 1);
        site
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn edit(&self, name: &str, from: &str, to: &str) {
        assert!(self.read(name).contains(from), "{from}");
        self.write(name, &self.read(name).replace(from, to));
    }

    pub fn record(&self, name: &str, values: impl Iterator<Item = f64>) {
        self.write(name, &values.map(|value| format!("{value:.6}\n")).collect::<String>());
    }

    pub fn noise(&self, name: &str, samples: usize, seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        self.record(name, (0..samples).map(|_| 10.0 * (random.f64() - 0.5)));
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn spawn(&self, command: &mut Command) -> Running {
        Running(Some(
            command.current_dir(self.path("")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap(),
        ))
    }

    pub fn start(&self, arguments: &str) -> Running {
        self.spawn(Command::new(PROGRAM).args(arguments.split(' ')))
    }

    pub fn honegumi(&self, arguments: &str) -> Ended {
        self.start(arguments).wait()
    }

    /// Runs the command with files limited to so many blocks of 512 bytes.
    pub fn on_small_disk(&self, blocks: usize, arguments: &str) -> Ended {
        self.spawn(
            Command::new("sh")
                .arg("-c")
                .arg(format!("ulimit -f {blocks}; exec \"$0\" {arguments}"))
                .arg(PROGRAM),
        )
        .wait()
    }

    pub fn results(&self, name: &str) -> Results {
        Results::open(&self.path(name)).unwrap()
    }

    /// Waits until the checkpoint of `result` mentions `text`, such as a stage's name.
    pub fn await_checkpoint(&self, result: &str, text: &str) {
        let path = self.path(&format!("{result}.checkpoint"));
        until(|| fs::read(&path).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains(text)));
    }

    /// Every dataset has the same shape and bits.
    #[track_caller]
    pub fn assert_same(&self, first: &str, second: &str) {
        let (first, second) = (self.results(first), self.results(second));
        assert_eq!(
            (first.status, first.datasets("").unwrap()),
            (second.status, second.datasets("").unwrap())
        );
        for path in first.datasets("").unwrap() {
            let bits = |results: &Results| results.reals(&path).unwrap().into_iter().map(f64::to_bits);
            assert_eq!(first.layout(&path).unwrap(), second.layout(&path).unwrap());
            assert!(bits(&first).eq(bits(&second)), "{path} differs");
        }
        assert!(
            first
                .stages
                .iter()
                .map(|stage| &stage.figures)
                .eq(second.stages.iter().map(|stage| &stage.figures))
        );
    }
}

#[track_caller]
pub fn until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain");
        std::thread::sleep(Duration::from_millis(1));
    }
}
