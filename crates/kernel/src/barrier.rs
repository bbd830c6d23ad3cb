//! A barrier for windows of microseconds, where the standard one's sleep and wake-up would cost more than the work.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// After this many looks, another thread may well be waiting for this one's core.
const SPINS: u32 = 200;

pub(crate) struct Barrier {
    threads: usize,
    arrivals: AtomicUsize,
    is_broken: AtomicBool,
}

impl Barrier {
    pub fn new(threads: usize) -> Barrier {
        Barrier { threads, arrivals: AtomicUsize::new(0), is_broken: AtomicBool::new(false) }
    }

    /// Waits for all threads. False if one of them has panicked and will never come.
    pub fn wait(&self) -> bool {
        let all_here = (self.arrivals.fetch_add(1, Ordering::AcqRel) / self.threads + 1) * self.threads;
        let mut spins = 0;
        while self.arrivals.load(Ordering::Acquire) < all_here {
            if self.is_broken.load(Ordering::Relaxed) {
                return false;
            } else if spins < SPINS {
                spins += 1;
                std::hint::spin_loop();
            } else {
                std::thread::yield_now();
            }
        }
        true
    }

    /// A guard that releases the other threads if this one panics.
    pub fn guard(&self) -> impl Drop {
        struct Guard<'a>(&'a AtomicBool);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                self.0.fetch_or(std::thread::panicking(), Ordering::Relaxed);
            }
        }
        Guard(&self.is_broken)
    }
}
