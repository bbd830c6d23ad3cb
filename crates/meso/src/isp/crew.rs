//! The threads that run the domains. Within a window no domain sees another, so who runs which changes nothing.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard};

use netladder_kernel::Barrier;

use super::clock::Tick;
use super::domain::{Domain, Domains};

pub(super) struct Crew<'a> {
    domains: Vec<Mutex<Domain<'a>>>,
    threads: usize,
}

/// A thread's place at the barrier. When it goes, by a panic too, the others stop waiting for it.
struct Seat<'b>(&'b Barrier);

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.0.leave();
    }
}

impl<'a> Crew<'a> {
    pub fn new(domains: Vec<Domain<'a>>, threads: usize) -> Self {
        Crew { threads: threads.min(domains.len()), domains: domains.into_iter().map(Mutex::new).collect() }
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn domains(&self) -> Vec<MutexGuard<'_, Domain<'a>>> {
        self.domains.iter().map(lock).collect()
    }

    /// Runs window after window. `between` is given the time, and says when the next ends. Returns the last time.
    pub fn work(&self, mut between: impl FnMut(Tick, &mut Domains<'_, 'a>) -> Option<Tick>) -> Tick {
        let (barrier, until) = (Barrier::new(self.threads), AtomicU32::new(0));
        let window = |seat: &Seat, thread: usize| {
            seat.0.wait() && {
                let own = self.domains.iter().skip(thread).step_by(self.threads);
                own.for_each(|domain| lock(domain).run(until.load(Relaxed)));
                seat.0.wait()
            }
        };
        std::thread::scope(|scope| {
            let seat = Seat(&barrier);
            for thread in 1..self.threads {
                let seat = Seat(&barrier);
                scope.spawn(move || while window(&seat, thread) {});
            }
            let mut now = 0;
            loop {
                let Some(next) = between(now, &mut self.domains()) else { return now };
                until.store(next, Relaxed);
                assert!(window(&seat, 0), "another thread has panicked");
                now = next;
            }
        })
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().expect("another thread has panicked")
}
