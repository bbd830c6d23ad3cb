//! Puts the events of one bucket in order, in time linear in their number.

use crate::Event;

/// Up to this many events are sorted by insertion alone.
const FEW: usize = 12;

#[derive(Default)]
pub(crate) struct Sorter<E> {
    scratch: Vec<E>,
    places: Vec<u32>,
}

impl<E: Event> Sorter<E> {
    /// Sorts events whose times differ only in their lowest `time_bits`.
    pub fn sort(&mut self, events: &mut Vec<E>, time_bits: u32) {
        if events.len() > FEW {
            // Events that came down one pipe are in order already.
            if events.is_sorted_by(|a, b| a.time() < b.time()) {
                return;
            }
            self.distribute(events, time_bits);
        }
        insertion_sort(events);
    }

    /// A counting sort on the leading bits of the time, which leaves each event within a few places of its own.
    fn distribute(&mut self, events: &mut Vec<E>, time_bits: u32) {
        let bin_bits = (events.len().ilog2() + 2).min(time_bits);
        let bins = 1 << bin_bits;
        let bin = |event: &E| (event.time() >> (time_bits - bin_bits)) as usize & (bins - 1);
        self.places.clear();
        self.places.resize(bins, 0);
        let places = &mut self.places[..bins];
        let mut fullest = 0;
        for event in events.iter() {
            places[bin(event)] += 1;
            fullest = fullest.max(places[bin(event)]);
        }
        let mut total = 0;
        for place in places.iter_mut() {
            total += std::mem::replace(place, total);
        }
        self.scratch.resize(events.len(), E::default());
        for event in events.iter() {
            let place = &mut places[bin(event)];
            self.scratch[*place as usize] = *event;
            *place += 1;
        }
        std::mem::swap(events, &mut self.scratch);
        if fullest as usize > 2 * FEW {
            events.chunk_by_mut(|a, b| bin(a) == bin(b)).for_each(<[E]>::sort_unstable);
        }
    }
}

fn insertion_sort<E: Event>(events: &mut [E]) {
    let precedes = |a: &E, b: &E| a.time() < b.time() || (a.time() == b.time() && a < b);
    for next in 1..events.len() {
        if events[next].time() > events[next - 1].time() {
            continue;
        }
        let (event, mut place) = (events[next], next);
        while place > 0 && precedes(&event, &events[place - 1]) {
            events[place] = events[place - 1];
            place -= 1;
        }
        events[place] = event;
    }
}
