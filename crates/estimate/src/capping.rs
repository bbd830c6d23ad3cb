//! Link capping (Dutta, Goel and Heidemann, section 4.4.1). The fixed point holds to a tolerance; this makes sure that
//! no link carries more than its rate.

use std::collections::BinaryHeap;

use crate::flow::Traffic;
use crate::system::System;

/// The factor by which to scale each class. Again and again, the bulk flows of the most congested link that are not
/// scaled yet are scaled to fit what the rest of its traffic leaves them.
pub(crate) fn scales(system: &System) -> Vec<f64> {
    let is_bulk = |class| matches!(system.profile(class).traffic, Traffic::Endless(_));
    // By port: the rate of the unscaled bulk flows, and the capacity left for them.
    let mut shares: Vec<_> = system.ports.iter().map(|port| (0.0, port.rate_bps)).collect();
    for class in &system.classes {
        system.each_hop(class, |place, bps| {
            if is_bulk(class) {
                shares[place].0 += bps;
            } else {
                shares[place].1 -= bps;
            }
        });
    }
    // Positive numbers are in the order of their bits. Congestion only falls, so an entry is never too low.
    let congestion = |(bulk, left): (f64, f64)| (bulk > left && left > 0.0).then(|| (bulk / left).to_bits());
    let entries = shares.iter().enumerate().filter_map(|(place, &share)| Some((congestion(share)?, place)));
    let mut congested: BinaryHeap<_> = entries.collect();
    let mut scales = vec![1.0; system.classes.len()];
    while let Some((entry, place)) = congested.pop() {
        let Some(now) = congestion(shares[place]) else { continue };
        if now < entry {
            congested.push((now, place));
            continue;
        }
        let scale = 1.0 / f64::from_bits(now);
        for &number in system.classes_at(place) {
            let class = &system.classes[number as usize];
            if is_bulk(class) && scales[number as usize] == 1.0 {
                scales[number as usize] = scale;
                system.each_hop(class, |place, bps| {
                    shares[place] = (shares[place].0 - bps, shares[place].1 - scale * bps)
                });
            }
        }
    }
    scales
}
