//! `measure SECONDS BYTES COMMAND…` runs the command under those caps. Its last line on standard
//! error is the exit code (or `cut`), the seconds taken and the peak resident bytes.
//!
//! A child starts with its parent's peak memory, so a Python script cannot measure that itself.

#[cfg(unix)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use std::time::{Duration, Instant};

    use nix::sys::resource::{Resource, UsageWho, getrusage, setrlimit};
    use nix::sys::signal::{Signal, kill};

    let arguments: Vec<String> = std::env::args().collect();
    let [_, seconds, bytes, program, rest @ ..] = &arguments[..] else {
        return Err("usage: measure SECONDS BYTES COMMAND...".into());
    };
    let (time_cap, memory_cap) = (Duration::from_secs_f64(seconds.parse()?), bytes.parse()?);
    setrlimit(Resource::RLIMIT_AS, memory_cap, memory_cap)?;
    let (send_pid, pid) = std::sync::mpsc::channel::<i32>();
    std::thread::spawn(move || {
        std::thread::sleep(time_cap);
        pid.recv().map(|pid| kill(nix::unistd::Pid::from_raw(pid), Signal::SIGKILL))
    });
    let started = Instant::now();
    let mut child = std::process::Command::new(program).args(rest).spawn()?;
    send_pid.send(child.id().try_into()?)?;
    let code = child.wait()?.code().map_or("cut".into(), |code| code.to_string());
    let elapsed = started.elapsed().as_secs_f64();
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    eprintln!("\n{code} {elapsed} {}", getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() * unit);
    Ok(())
}

#[cfg(not(unix))]
fn main() -> Result<(), &'static str> {
    Err("the benchmarks need a Unix system")
}
