//! Runs partitions side by side in conservative windows: nothing that one does can reach another sooner than the
//! lookahead, so all may run that far past the earliest event before they meet to exchange what they have sent.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::barrier::Barrier;
use crate::worker::Worker;
use crate::{Event, Partition};

/// A model in partitions, each with its own thread.
pub struct Kernel<P: Partition> {
    workers: Vec<Worker<P>>,
    lookahead: u64,
    /// Windows take turns, so that one barrier a window is enough: a thread posts to one board while a slower one
    /// still reads the other.
    boards: [Vec<Post<P::Event>>; 2],
}

/// What a thread tells the others at the end of a window.
#[repr(align(128))]
struct Post<E> {
    /// No event that it holds or has sent is due before this.
    earliest: AtomicU64,
    /// The events that it has run in this advance.
    spent: AtomicU64,
    /// By partition.
    sent: Vec<Mutex<Vec<E>>>,
}

impl<P: Partition> Kernel<P> {
    /// `lookahead` is the least time, above zero, from an event to one that it sends to another partition.
    pub fn new(partitions: Vec<P>, lookahead: u64) -> Self {
        let count = partitions.len();
        let post =
            |_| Post { earliest: 0.into(), spent: 0.into(), sent: (0..count).map(|_| Mutex::default()).collect() };
        Kernel {
            workers: partitions.into_iter().map(|partition| Worker::new(partition, count)).collect(),
            lookahead,
            boards: [(); 2].map(|()| (0..count).map(post).collect()),
        }
    }

    /// Runs the events due before `until`, but returns early once a thread has run `budget` of them. Returns the time
    /// before which every event has run.
    pub fn advance(&mut self, until: u64, budget: u64) -> u64 {
        if let [only] = &mut self.workers[..] {
            only.partition.resume(&mut only.outbox);
            only.run(until, budget);
            return only.outbox.calendar.earliest().min(until);
        }
        let barrier = Barrier::new(self.workers.len());
        let windows = &Windows { boards: &self.boards, barrier, lookahead: self.lookahead, until, budget };
        let (first, others) = self.workers.split_first_mut().expect("a model has a partition");
        std::thread::scope(|scope| {
            let _guard = windows.barrier.guard();
            for (number, worker) in others.iter_mut().enumerate() {
                scope.spawn(move || windows.run(number + 1, worker));
            }
            windows.run(0, first)
        })
    }

    /// The partitions, in order.
    pub fn partitions(&mut self) -> impl Iterator<Item = &mut P> {
        self.workers.iter_mut().map(|worker| &mut worker.partition)
    }

    /// One partition.
    pub fn partition(&mut self, number: usize) -> &mut P {
        &mut self.workers[number].partition
    }

    /// The events run so far.
    pub fn events(&self) -> u64 {
        self.workers.iter().map(|worker| worker.events).sum()
    }

    /// The time of the latest event run so far.
    pub fn latest(&self) -> u64 {
        self.workers.iter().map(|worker| worker.now).max().unwrap_or(0)
    }
}

/// What the threads of one advance share.
struct Windows<'a, E> {
    boards: &'a [Vec<Post<E>>; 2],
    barrier: Barrier,
    lookahead: u64,
    until: u64,
    budget: u64,
}

impl<E: Event> Windows<'_, E> {
    fn run<P: Partition<Event = E>>(&self, me: usize, worker: &mut Worker<P>) -> u64 {
        let _guard = self.barrier.guard();
        worker.partition.resume(&mut worker.outbox);
        let mut spent = 0;
        for board in self.boards.iter().cycle() {
            let mut earliest = worker.outbox.calendar.earliest();
            for (events, sent) in worker.outbox.remote.iter_mut().zip(&board[me].sent) {
                if !events.is_empty() {
                    earliest = events.iter().map(E::time).fold(earliest, u64::min);
                    std::mem::swap(events, &mut *sent.lock().expect("no holder panics"));
                }
            }
            board[me].earliest.store(earliest, Ordering::Relaxed);
            board[me].spent.store(spent, Ordering::Relaxed);
            if !self.barrier.wait() {
                break;
            }
            for post in board {
                earliest = earliest.min(post.earliest.load(Ordering::Relaxed));
                post.sent[me]
                    .lock()
                    .expect("no holder panics")
                    .drain(..)
                    .for_each(|event| worker.outbox.schedule(event));
            }
            if earliest >= self.until || board.iter().any(|post| post.spent.load(Ordering::Relaxed) >= self.budget) {
                return earliest.min(self.until);
            }
            spent += worker.run(earliest.saturating_add(self.lookahead).min(self.until), self.budget);
        }
        // Another thread has panicked, which the scope passes on.
        self.until
    }
}
