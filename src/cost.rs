//! Measures what a run costs.

use std::time::Instant;

use netladder_model::RunCost;

/// Elapsed and processor time since it started.
pub(crate) struct Stopwatch {
    started: Instant,
    cpu_before_s: f64,
}

impl Stopwatch {
    pub(crate) fn start() -> Stopwatch {
        Stopwatch { started: Instant::now(), cpu_before_s: usage().cpu_s }
    }

    pub(crate) fn wall_s(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Fills in the times and the memory.
    pub(crate) fn record(&self, cost: &mut RunCost) {
        let usage = usage();
        cost.wall_s = self.wall_s();
        cost.cpu_s = usage.cpu_s - self.cpu_before_s;
        cost.peak_memory_bytes = own_peak_bytes().unwrap_or(usage.peak_bytes);
    }
}

/// Of the whole process; zero where the system does not say.
#[derive(Default)]
struct Usage {
    cpu_s: f64,
    peak_bytes: u64,
}

#[cfg(unix)]
fn usage() -> Usage {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    const RSS_UNIT_BYTES: u64 = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    getrusage(UsageWho::RUSAGE_SELF).map_or(Usage::default(), |usage| Usage {
        cpu_s: (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6,
        peak_bytes: usage.max_rss() as u64 * RSS_UNIT_BYTES,
    })
}

#[cfg(not(unix))]
fn usage() -> Usage {
    Usage::default()
}

/// On Linux the peak of `getrusage` begins at that of the parent process, which may be far larger.
fn own_peak_bytes() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

/// What this process may hold in all: what it has and the machine has free, or less if a control group or `ulimit -v`
/// limits it. None where the system does not say.
pub(crate) fn free_memory_bytes() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let group = read("/proc/self/cgroup").unwrap_or_default();
    let group = group.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or_default();
    let limit = read(&format!("/sys/fs/cgroup{group}/memory.max")).and_then(|text| text.trim().parse().ok());
    let own = |label| kilobytes("/proc/self/status", label).unwrap_or(0);
    let machine = kilobytes("/proc/meminfo", "MemAvailable:").map(|free| free + own("RssAnon:"));
    // Code and stacks take addresses too.
    let addresses = address_space_bytes().map(|all| all.saturating_sub(own("VmSize:").saturating_sub(own("VmData:"))));
    [machine, limit, addresses].into_iter().flatten().min()
}

#[cfg(target_os = "linux")]
fn address_space_bytes() -> Option<u64> {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

    let limits = [Resource::RLIMIT_AS, Resource::RLIMIT_DATA].map(getrlimit);
    limits.into_iter().flatten().map(|(soft, _)| soft).filter(|&soft| soft != RLIM_INFINITY).min()
}

#[cfg(not(target_os = "linux"))]
fn address_space_bytes() -> Option<u64> {
    None
}

/// The bytes on a line such as `VmHWM: 12 kB`.
fn kilobytes(path: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    let amount = text.lines().find_map(|line| line.strip_prefix(label))?;
    Some(amount.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024)
}
