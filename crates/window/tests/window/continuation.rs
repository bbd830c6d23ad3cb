//! The thesis's own algorithm (§4.2 and §5.1), which shares no code with the engine: scale all windows by α, and
//! follow the set of congested links as α goes from 0 to 1.

use proptest::prelude::*;

use crate::*;

/// In packets and seconds.
struct Problem {
    capacities: Vec<f64>,
    /// Each with its window, its static round trip and its links.
    flows: Vec<(f64, f64, Vec<usize>)>,
}

impl Problem {
    fn new(network: &Network) -> Problem {
        let capacity = |link: &netladder_model::Link| network.link_specs[link.spec as usize].rate.bps() / 8000.0;
        let flow = |&demand| {
            let window = network.group(demand).tcp().unwrap().max_window.unwrap().into();
            let links = network.path(demand).iter().map(|port| port.link()).collect();
            (window, network.base_round_trip(demand).seconds(), links)
        };
        Problem {
            capacities: network.links.iter().map(capacity).collect(),
            flows: network.demands.iter().map(flow).collect(),
        }
    }

    /// Equation 4.2.
    fn rates(&self, alpha: f64, delays: &[f64]) -> Vec<f64> {
        let rate = |(window, base, links): &(f64, f64, Vec<usize>)| {
            alpha * window / (base + links.iter().map(|&i| delays[i]).sum::<f64>())
        };
        self.flows.iter().map(rate).collect()
    }

    fn excess(&self, link: usize, alpha: f64, delays: &[f64]) -> f64 {
        let crossing = self.flows.iter().zip(self.rates(alpha, delays)).filter(|(flow, _)| flow.2.contains(&link));
        crossing.map(|(_, rate)| rate).sum::<f64>() - self.capacities[link]
    }

    /// E(α), by Newton and Raphson with numerical derivatives.
    fn solve(&self, alpha: f64, congested: &[usize], mut delays: Vec<f64>) -> Vec<f64> {
        for _ in 0..20 {
            let equation = |&link: &usize| {
                let excess = self.excess(link, alpha, &delays);
                let slope = |&other: &usize| {
                    let mut nudged = delays.clone();
                    nudged[other] += 1e-8;
                    (self.excess(link, alpha, &nudged) - excess) / 1e-8
                };
                congested.iter().map(slope).chain([-excess]).collect()
            };
            let steps = eliminate(congested.iter().map(equation).collect());
            congested.iter().zip(steps).for_each(|(&link, step)| delays[link] += step);
        }
        delays
    }

    fn delays(&self) -> Vec<f64> {
        let (mut alpha, mut stride) = (1e-6, 0.05);
        let (mut congested, mut delays) = (Vec::new(), vec![0.0; self.capacities.len()]);
        while alpha < 1.0 {
            let next = f64::min(alpha * (1.0 + stride), 1.0);
            let tried = self.solve(next, &congested, delays.clone());
            let is_broken = |&link: &usize| tried[link] < -1e-12 || self.excess(link, next, &tried) > 1e-7;
            match (0..delays.len()).find(is_broken) {
                None => (alpha, delays, stride) = (next, tried, f64::min(2.0 * stride, 0.2)),
                Some(_) if stride > 1e-7 => stride /= 4.0,
                Some(link) if congested.contains(&link) => {
                    congested.retain(|&other| other != link);
                    delays[link] = 0.0;
                }
                Some(link) => congested.push(link),
            }
        }
        delays
    }
}

/// Gauss and Jordan, on rows that end in their right-hand sides. The matrix is definite, so it needs no pivoting.
fn eliminate(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    for pivot in 0..rows.len() {
        let unit: Vec<f64> = rows[pivot].iter().map(|value| value / rows[pivot][pivot]).collect();
        for row in &mut rows {
            let factor = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(value, unit)| *value -= factor * unit);
        }
        rows[pivot] = unit;
    }
    rows.iter().map(|row| row[row.len() - 1]).collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_continuation_in_alpha_finds_the_same_rates_and_queues(text in fixed::line(2..60, &[960])) {
        let (problem, summary) = (Problem::new(&network(&text, &[])), window(&text, &[]));
        let delays = problem.delays();
        for (flow, rate) in summary.flows.iter().zip(problem.rates(1.0, &delays)) {
            assert_within(1e-6, flow.goodput_bps / 7680.0, rate);
        }
        for &index in problem.flows.iter().flat_map(|flow| &flow.2) {
            let queue = link(&summary, &index.to_string(), &(index + 1).to_string()).queue_mean_packets;
            assert_within(1e-5, queue, delays[index] * problem.capacities[index]);
        }
    }
}
