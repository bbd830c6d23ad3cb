//! Processes that work on one run, and the ways in which they tell each other things.
//!
//! Every call here is collective: all processes make the same calls in the same order.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// The keys that [`Team::merge`] takes at a time, which bounds what the first process holds of the others.
const KEYS_A_BATCH: usize = 4096;

/// Carries bytes among processes. Only the thread that began the run calls it.
pub trait Processes: Sync {
    /// How many there are.
    fn count(&self) -> usize;

    /// Which of them this is, from 0.
    fn rank(&self) -> usize;

    /// Sends each process its letter, and returns the letter that each has for this one.
    fn exchange(&self, letters: Vec<Vec<u8>>) -> Vec<Vec<u8>>;
}

/// What can be sent to another process.
pub trait Portable: Serialize + DeserializeOwned {}

impl<T: Serialize + DeserializeOwned> Portable for T {}

/// This process among the others, if there are any.
#[derive(Clone, Copy)]
pub struct Team<'a>(Option<&'a dyn Processes>);

impl<'a> Team<'a> {
    /// One process.
    pub const ALONE: Team<'static> = Team(None);

    /// All of `processes`.
    pub fn of(processes: &'a dyn Processes) -> Self {
        Team((processes.count() > 1).then_some(processes))
    }

    /// How many processes there are.
    pub fn size(self) -> usize {
        self.0.map_or(1, Processes::count)
    }

    /// Which of them this is, from 0.
    pub fn rank(self) -> usize {
        self.0.map_or(0, Processes::rank)
    }

    /// Whether this is the process that collects the results.
    pub fn is_first(self) -> bool {
        self.rank() == 0
    }

    /// None for a process by itself.
    pub(crate) fn processes(self) -> Option<&'a dyn Processes> {
        self.0
    }

    /// Sends each process its letter, and returns the letter that each has for this one.
    fn exchange<T: Portable>(self, mut letters: Vec<T>) -> Vec<T> {
        let Some(processes) = self.0 else { return letters };
        let me = processes.rank();
        let own = letters.remove(me);
        let encode = |letter| postcard::to_stdvec(&letter).expect("every length is known");
        let mut sent: Vec<_> = letters.into_iter().map(encode).collect();
        sent.insert(me, Vec::new());
        let mut received = processes.exchange(sent);
        received.remove(me);
        let decode = |bytes: Vec<u8>| postcard::from_bytes(&bytes).expect("all processes run the same program");
        let mut letters: Vec<T> = received.into_iter().map(decode).collect();
        letters.insert(me, own);
        letters
    }

    /// Gives every process the value of each, in order of rank.
    pub fn share<T: Portable + Clone>(self, value: T) -> Vec<T> {
        self.exchange(vec![value; self.size()])
    }

    /// Gives the first process the items of all, in order of rank, and the others none.
    pub fn gather<T: Portable>(self, items: Vec<T>) -> Vec<T> {
        let mut letters = vec![items];
        letters.resize_with(self.size(), Vec::new);
        let join = |mut all: Vec<T>, more| {
            all.extend(more);
            all
        };
        self.exchange(letters).into_iter().reduce(join).unwrap_or_default()
    }

    /// Gives the first process, in order, each key for which some process can `read` a value; `combine` joins the
    /// values of several. The others get nothing, but they too must run the iterator to its end.
    pub fn merge<T: Portable>(
        self,
        keys: Range<usize>,
        mut read: impl FnMut(usize) -> Option<T>,
        combine: impl Fn(&mut T, &T),
    ) -> impl Iterator<Item = (usize, T)> {
        let end = keys.end;
        keys.step_by(KEYS_A_BATCH).flat_map(move |start| {
            let own = (start..end.min(start + KEYS_A_BATCH)).filter_map(|key| Some((key, read(key)?)));
            let mut batch = self.gather(own.collect());
            batch.sort_by_key(|&(key, _)| key);
            batch.dedup_by(|later, earlier| {
                let is_same = later.0 == earlier.0;
                if is_same {
                    combine(&mut earlier.1, &later.1);
                }
                is_same
            });
            batch
        })
    }
}

/// Runs `work` on `count` threads that stand for processes, and returns what each gives. For tests.
pub fn mock_processes<T: Send>(count: usize, work: impl Fn(&dyn Processes) -> T + Sync) -> Vec<T> {
    let mut mocks: Vec<_> = (0..count).map(|rank| Mock { rank, to: Vec::new(), from: Vec::new() }).collect();
    for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        let (sender, receiver) = channel();
        mocks[from].to.push(sender);
        mocks[to].from.push(receiver.into());
    }
    let work = &work;
    std::thread::scope(|scope| {
        let threads: Vec<_> = mocks.into_iter().map(|mock| scope.spawn(move || work(&mock))).collect();
        threads.into_iter().map(|thread| thread.join().expect("no process panics")).collect()
    })
}

struct Mock {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Vec<Mutex<Receiver<Vec<u8>>>>,
}

impl Processes for Mock {
    fn count(&self) -> usize {
        self.to.len()
    }

    fn rank(&self) -> usize {
        self.rank
    }

    fn exchange(&self, letters: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        const STAYS: &str = "no process leaves while another waits for it";
        self.to.iter().zip(letters).for_each(|(to, letter)| to.send(letter).expect(STAYS));
        self.from.iter().map(|from| from.lock().expect(STAYS).recv().expect(STAYS)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_sums_in_order_of_key_across_batches_for_the_first_alone() {
        let keys = 5..2 * KEYS_A_BATCH + 9;
        let merged = mock_processes(3, |processes| {
            let divisor = [2, 3, 5][processes.rank()];
            let read = |key| (key % divisor == 0).then_some(divisor);
            Team::of(processes).merge(keys.clone(), read, |sum, more| *sum += more).collect::<Vec<_>>()
        });
        let sums = keys.map(|key| (key, [2, 3, 5].into_iter().filter(|divisor| key % divisor == 0).sum()));
        assert_eq!(merged, [sums.filter(|&(_, sum)| sum > 0).collect(), vec![], vec![]]);
    }
}
