//! A barrier for windows of microseconds, where the standard one's sleep and wake-up would cost more than the work.

use std::sync::atomic::Ordering::{Acquire, Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Condvar, Mutex, OnceLock};
use std::time::{Duration, Instant};

/// About what it costs to sleep and be woken. A longer wait suggests that the thread waited for needs this core.
const PATIENCE: Duration = Duration::from_micros(60);

pub(crate) struct Barrier {
    threads: usize,
    patience: Duration,
    arrivals: AtomicUsize,
    sleepers: AtomicUsize,
    is_broken: AtomicBool,
    bed: Mutex<()>,
    bell: Condvar,
}

impl Barrier {
    pub fn new(threads: usize) -> Barrier {
        let patience = if threads <= cores() { PATIENCE } else { Duration::ZERO };
        let (arrivals, sleepers, is_broken, bed, bell) = Default::default();
        Barrier { threads, patience, arrivals, sleepers, is_broken, bed, bell }
    }

    /// Waits for all threads. False if one of them has panicked and will never come.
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
        while began.elapsed() < self.patience {
            if self.arrivals.load(Acquire) >= all_here {
                return true;
            }
            std::hint::spin_loop();
        }
        self.sleepers.fetch_add(1, SeqCst);
        let must_wait = |(): &mut ()| self.arrivals.load(SeqCst) < all_here && !self.is_broken.load(Relaxed);
        drop(self.bell.wait_while(self.bed.lock().expect("no holder panics"), must_wait));
        self.sleepers.fetch_sub(1, SeqCst);
        !self.is_broken.load(Relaxed)
    }

    /// A guard that releases the other threads if this one panics.
    pub fn guard(&self) -> impl Drop {
        struct Guard<'a>(&'a Barrier);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.is_broken.store(true, Relaxed);
                    self.0.wake();
                }
            }
        }
        Guard(self)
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
