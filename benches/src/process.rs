//! The time and peak memory of whole processes.

use std::ffi::OsStr;
use std::process::{Command, Stdio};
use std::time::Instant;

pub const MEASURE: &str = "--measure";

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub peak_bytes: f64,
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Linux counts a parent's memory towards its child's peak, so a fresh, small copy of this program is the parent.
pub fn cost(command: &[&OsStr]) -> Cost {
    let output = Command::new(std::env::current_exe().unwrap()).arg(MEASURE).args(command).output().unwrap();
    let (seconds, peak_bytes) = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{command:?} failed"));
    Cost { seconds, peak_bytes }
}

/// The medians of some commands that take turns, so that they share whatever else the machine is doing.
pub fn side_by_side<const N: usize>(commands: [&[&OsStr]; N], runs: usize) -> [Cost; N] {
    let rounds: Vec<[Cost; N]> = (0..runs).map(|_| commands.map(cost)).collect();
    let of = |index: usize, part: fn(Cost) -> f64| median(rounds.iter().map(|round| part(round[index])).collect());
    std::array::from_fn(|index| Cost {
        seconds: of(index, |cost| cost.seconds),
        peak_bytes: of(index, |cost| cost.peak_bytes),
    })
}

pub fn measure(command: &[String]) {
    let start = Instant::now();
    let status =
        Command::new(&command[0]).args(&command[1..]).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    assert!(matches!(status.code(), Some(0 | 1)));
    // SAFETY: all zeros is a valid rusage, and the pointer to it is valid for the call.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &raw mut usage);
        usage
    };
    println!("[{seconds},{}]", usage.ru_maxrss * 1024);
}
