//! Runs one program under a time limit, measures it, and leaves none of its processes behind.
//!
//! Each run gets a supervisor process of its own, `surely supervise`, for three reasons. It adopts whatever
//! the program forks, even out of its process group. It outlives a campaign that is killed, just long enough
//! to clean up. And Linux starts a child's peak memory at its parent's, so the parent must be small.

use std::ffi::OsString;
use std::io::{self, BufReader, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use rustix::io::Errno;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, WaitOptions};
use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGKILL, SIGTERM};
use surely_command::{Failure, console};
use wait4::Wait4;

/// How much of each output stream is kept.
const KEPT_BYTES: u64 = 256 << 10;
/// A program that writes more than this to one stream is ended.
pub(super) const FLOOD_BYTES: u64 = 256 << 20;
/// A shutdown or a batch system signals all processes, in no fixed order. A program that dies of such a
/// signal has crashed only if the campaign is still there after this time.
const SHUTDOWN_DELAY: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Ending {
    Status(i32),
    Signal(i32),
    TimeLimit,
    Flood,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Execution {
    pub(super) ending: Ending,
    pub(super) wall: Duration,
    /// When the first word appeared on standard output.
    pub(super) first_output: Option<Duration>,
    pub(super) cpu: Duration,
    pub(super) peak_bytes: u64,
    pub(super) stdout: String,
    pub(super) stderr: String,
}

/// Runs `command`, a program and its arguments. It is an error if the program cannot be started.
pub(super) fn execute(command: &[OsString], limit: Duration) -> Result<Execution, Failure> {
    let failed = |error: io::Error| Failure::usage(format!("cannot start a supervisor process: {error}"));
    let mut supervisor = Command::new(super::program::running()?)
        .arg0("surely")
        .args(["supervise", &u64::try_from(limit.as_micros()).unwrap_or(u64::MAX).to_string(), "--"])
        .args(command)
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .map_err(failed)?;
    let _lifeline = supervisor.stdin.take();
    let output = supervisor.wait_with_output().map_err(failed)?;
    let program = command[0].to_string_lossy();
    match serde_json::from_slice::<Result<Execution, String>>(&output.stdout) {
        Ok(execution) => execution.map_err(|cause| Failure::usage(format!("cannot run `{program}`: {cause}"))),
        Err(_) => Err(Failure::usage(format!("the supervisor of `{program}` ended early ({})", output.status))),
    }
}

/// The hidden command behind [`execute`]. It gives up when its standard input closes.
#[derive(clap::Args)]
pub struct Supervise {
    microseconds: u64,
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

enum Event {
    Exited(Instant),
    Flooded,
    Abandoned,
}

impl Supervise {
    pub fn run(self) -> Result<(), Failure> {
        match self.watch().transpose() {
            Some(execution) => {
                console::print(&serde_json::json!(execution.map_err(|error| error.to_string())).to_string())
            }
            None => Ok(()),
        }
    }

    fn watch(&self) -> io::Result<Option<Execution>> {
        let (sender, events) = mpsc::channel();
        watch_for_abandonment(&sender)?;
        #[cfg(target_os = "linux")]
        rustix::process::set_child_subreaper(Some(rustix::process::getpid()))?;

        let start = Instant::now();
        let mut child = Command::new(&self.command[0])
            .args(&self.command[1..])
            .process_group(0)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let outputs = [capture(child.stdout.take(), sender.clone()), capture(child.stderr.take(), sender.clone())];
        watch_for_exit(&child, sender);

        let event = events.recv_timeout(Duration::from_micros(self.microseconds));
        let end = if let Ok(Event::Exited(end)) = event { end } else { Instant::now() };
        // The child is not yet reaped, so its number cannot have passed to a stranger.
        let _ = rustix::process::kill_process_group(Pid::from_child(&child), Signal::KILL);
        let _ = child.kill();
        let usage = child.wait4();
        end_adopted_processes();
        let usage = usage?;

        let ending = match (event, usage.status.signal()) {
            (Ok(Event::Abandoned), _) => return Ok(None),
            (Ok(Event::Flooded), _) => Ending::Flood,
            (Err(_), _) => Ending::TimeLimit,
            (Ok(Event::Exited(_)), Some(signal)) => Ending::Signal(signal),
            (Ok(Event::Exited(_)), None) => Ending::Status(usage.status.code().unwrap_or_default()),
        };
        if matches!(ending, Ending::Signal(SIGTERM | SIGKILL))
            && matches!(events.recv_timeout(SHUTDOWN_DELAY), Ok(Event::Abandoned))
        {
            return Ok(None);
        }
        // Where no process can be adopted, an escaped one may hold a pipe open for ever.
        let [(stdout, first_word), (stderr, _)] =
            outputs.map(|output| output.recv_timeout(Duration::from_secs(10)).unwrap_or_default());
        let (cpu, peak_bytes) = (usage.rusage.utime + usage.rusage.stime, usage.rusage.maxrss);
        let first_output = first_word.map(|instant| instant - start);
        Ok(Some(Execution { ending, wall: end - start, first_output, cpu, peak_bytes, stdout, stderr }))
    }
}

fn watch_for_abandonment(sender: &Sender<Event>) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM])?;
    let (on_signal, on_close) = (sender.clone(), sender.clone());
    thread::spawn(move || signals.forever().next().map(|_| on_signal.send(Event::Abandoned)));
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        on_close.send(Event::Abandoned)
    });
    Ok(())
}

fn watch_for_exit(child: &Child, sender: Sender<Event>) {
    let pid = Pid::from_child(child);
    thread::spawn(move || {
        let without_reaping = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        while matches!(rustix::process::waitid(WaitId::Pid(pid), without_reaping), Err(Errno::INTR)) {}
        sender.send(Event::Exited(Instant::now()))
    });
}

/// Yields the start of what the stream says, and when it began to say it.
fn capture(stream: Option<impl Read + Send + 'static>, events: Sender<Event>) -> Receiver<(String, Option<Instant>)> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut stream = BufReader::new(stream?);
        let mut kept = Vec::new();
        let is_blank = |byte: &io::Result<u8>| byte.as_ref().is_ok_and(u8::is_ascii_whitespace);
        kept.extend(stream.by_ref().take(KEPT_BYTES).bytes().find(|byte| !is_blank(byte)).and_then(Result::ok));
        let first_word = kept.first().map(|_| Instant::now());
        let _ = stream.by_ref().take(KEPT_BYTES).read_to_end(&mut kept);
        let dropped = io::copy(&mut stream.by_ref().take(FLOOD_BYTES), &mut io::sink()).unwrap_or_default();
        if dropped == FLOOD_BYTES {
            let _ = events.send(Event::Flooded);
        }
        if dropped > 0 {
            kept.extend(b"\n[the rest of the output is not kept]\n");
        }
        sender.send((String::from_utf8_lossy(&kept).into_owned(), first_word)).ok()
    });
    receiver
}

/// Kills and reaps our own children until there are none. The children of each become ours in turn.
fn end_adopted_processes() {
    while let Ok(reaped) = rustix::process::wait(WaitOptions::NOHANG) {
        if reaped.is_none() {
            let kill = |child| rustix::process::kill_process(child, Signal::KILL).is_ok();
            if children().into_iter().map(kill).filter(|&killed| killed).count() == 0 {
                return;
            }
            let _ = rustix::process::wait(WaitOptions::empty());
        }
    }
}

fn children() -> Vec<Pid> {
    let own = std::process::id().to_string();
    let child = |entry: std::fs::DirEntry| {
        let pid = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
        // The fields are: number, name in brackets, state, parent.
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        (String::from_utf8_lossy(&stat).rsplit_once(')')?.1.split_whitespace().nth(1)? == own).then_some(pid)
    };
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(child).collect()
}
