//! A barrier for windows of microseconds, where the standard one's sleep and wake-up would cost more than the work.

use std::sync::atomic::Ordering::{Acquire, Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Condvar, Mutex, OnceLock};
use std::time::{Duration, Instant};

/// After this long, the thread that is waited for may need this core.
const SPIN: Duration = Duration::from_micros(20);
/// After this long, a thread sleeps. Waking takes time, and often puts it on the core of the thread that woke it.
const PATIENCE: Duration = Duration::from_millis(10);

/// Where a fixed number of threads meet, again and again.
pub struct Barrier {
    threads: usize,
    spin: Duration,
    arrivals: AtomicUsize,
    sleepers: AtomicUsize,
    is_broken: AtomicBool,
    bed: Mutex<()>,
    bell: Condvar,
}

impl Barrier {
    /// For so many threads.
    pub fn new(threads: usize) -> Barrier {
        let spin = if threads <= cores() { SPIN } else { Duration::ZERO };
        let (arrivals, sleepers, is_broken, bed, bell) = Default::default();
        Barrier { threads, spin, arrivals, sleepers, is_broken, bed, bell }
    }

    /// Waits for all threads. False if one of them has left and will never come.
    pub fn wait(&self) -> bool {
        let arrival = self.arrivals.fetch_add(1, SeqCst) + 1;
        let all_here = arrival.next_multiple_of(self.threads);
        if arrival == all_here {
            if self.sleepers.load(SeqCst) > 0 {
                self.wake();
            }
            return true;
        }
        let began = Instant::now();
        while !self.is_broken.load(Relaxed) {
            if self.arrivals.load(Acquire) >= all_here {
                return true;
            }
            match began.elapsed() {
                waited if waited < self.spin => std::hint::spin_loop(),
                waited if waited < PATIENCE => std::thread::yield_now(),
                _ => break,
            }
        }
        self.sleepers.fetch_add(1, SeqCst);
        let must_wait = |(): &mut ()| self.arrivals.load(SeqCst) < all_here && !self.is_broken.load(Relaxed);
        drop(self.bell.wait_while(self.bed.lock().expect("no holder panics"), must_wait));
        self.sleepers.fetch_sub(1, SeqCst);
        !self.is_broken.load(Relaxed)
    }

    /// Releases the other threads, now and from now on.
    pub fn leave(&self) {
        self.is_broken.store(true, Relaxed);
        self.wake();
    }

    fn wake(&self) {
        // Taking the lock waits out a thread that has looked at the count but is not yet asleep.
        drop(self.bed.lock());
        self.bell.notify_all();
    }
}

/// How many threads can run at once.
pub fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}
