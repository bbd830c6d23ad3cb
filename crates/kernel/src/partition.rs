//! Splits a graph among threads so that they share the work evenly, exchange little and meet seldom.

use std::cmp::Reverse;
use std::ops::Range;

/// The processor seconds that it costs to hand an event to another thread.
const CROSSING_COST: f64 = 20e-9;
/// The processor seconds that it costs a thread to end a window and wait for the others.
const WINDOW_COST: f64 = 2e-6;
/// Nodes are gathered into about this many clusters a partition, which are then dealt out.
const CLUSTERS_A_PART: f64 = 8.0;
const PARTS_A_THREAD: usize = 4;
/// The least processor seconds in a window for which a partition is worth moving to another core.
const WORTH_SHARING: f64 = 100e-6;
const MOST_PARTS: usize = 4096;

/// A model's places, and what is expected to happen in and between them over the whole run.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// By node, the processor seconds that its events take.
    pub work: Vec<f32>,
    /// Every pair of nodes between which events pass.
    pub edges: Vec<Edge>,
    /// The length of the run, in ticks.
    pub duration: u64,
}

/// Two nodes that exchange events.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The nodes.
    pub ends: [u32; 2],
    /// The least ticks that an event takes between them. An edge without delay is never cut.
    pub delay: u64,
    /// How many events pass.
    pub events: f32,
}

/// Who runs each node.
#[derive(Clone, Debug)]
pub struct Split {
    /// The number of partitions in this process. Those of other processes are numbered after them.
    pub parts: usize,
    /// The threads that share them.
    pub threads: usize,
    /// The least delay of an edge that is cut.
    pub lookahead: u64,
    /// By process, its partitions; empty if there is one process.
    pub(crate) homes: Vec<Range<usize>>,
    /// By node; empty if there is one partition.
    owners: Vec<u16>,
    /// The expected length of the run, in seconds.
    cost: f64,
}

impl Split {
    /// One partition for everything.
    pub fn whole() -> Split {
        Split { parts: 1, threads: 1, lookahead: u64::MAX, homes: Vec::new(), owners: Vec::new(), cost: f64::INFINITY }
    }

    /// The same, with a thread's partitions joined into one.
    pub fn one_part_a_thread(mut self) -> Split {
        self.owners.iter_mut().for_each(|owner| *owner %= self.threads as u16);
        Split { parts: self.threads, ..self }
    }

    /// The number of partitions in all processes.
    #[inline]
    pub fn all_parts(&self) -> usize {
        self.homes.iter().map(|parts| parts.end).fold(self.parts, usize::max)
    }

    /// The partition of a node.
    #[inline]
    pub fn owner(&self, node: usize) -> usize {
        self.owners.get(node).map_or(0, |&owner| owner.into())
    }
}

impl Graph {
    /// The best split among `threads`, or among as many as the graph allows.
    pub fn split(&self, threads: usize) -> Split {
        self.refine(self.split_into(threads))
    }

    /// The best split among `processes` of `threads` each, as the process of `rank` sees it. Where the graph has too
    /// few parts, some get one with nothing in it.
    pub fn split_across(&self, processes: usize, rank: usize, threads: usize) -> Split {
        let mut split = self.split_into(processes.saturating_mul(threads));
        let all = split.parts.max(processes);
        let first_of = |process: usize| (process * all).div_ceil(processes);
        let renumber = |part: usize| (part + all - first_of(rank)) % all;
        let home = |process| {
            let start = renumber(first_of(process));
            start..start + first_of(process + 1) - first_of(process)
        };
        split.owners.iter_mut().for_each(|owner| *owner = renumber((*owner).into()) as u16);
        let parts = home(rank).len();
        Split { parts, threads: parts, homes: (0..processes).map(home).collect(), ..split }
    }

    /// Where windows are long, more partitions than threads let a thread that is done early help the others.
    fn refine(&self, split: Split) -> Split {
        let (threads, parts) = (split.threads, PARTS_A_THREAD * split.threads);
        let windows = (self.duration / split.lookahead).max(1) as f64;
        if threads == 1 || self.total_work() / windows < WORTH_SHARING * parts as f64 {
            return split;
        }
        let finer = self.split_above(split.lookahead, parts);
        if finer.parts > threads { Split { threads, ..finer } } else { split }
    }

    fn split_into(&self, parts: usize) -> Split {
        let mut scales: Vec<u32> = Vec::new();
        for scale in self.edges.iter().filter_map(|edge| edge.delay.checked_ilog2()) {
            if !scales.contains(&scale) {
                scales.push(scale);
            }
        }
        // The last candidate cuts nothing, and parts only what is not connected.
        let candidates = scales.iter().map(|scale| 1 << scale).chain([u64::MAX]);
        let splits = candidates.map(|shortest_cut| self.split_above(shortest_cut, parts));
        splits.min_by(|a, b| b.parts.cmp(&a.parts).then(a.cost.total_cmp(&b.cost))).unwrap_or_else(Split::whole)
    }

    /// The split among as many of `cores` as pay. More threads must promise a quarter less time.
    pub fn split_if_it_pays(&self, cores: usize) -> Split {
        let mut best = Split { cost: self.total_work(), ..Split::whole() };
        let mut parts = 1;
        while parts < cores {
            parts = cores.min(2 * parts);
            let split = self.split_into(parts);
            if split.cost > 0.75 * best.cost {
                break;
            }
            best = split;
        }
        self.refine(best)
    }

    fn total_work(&self) -> f64 {
        self.work.iter().map(|&work| f64::from(work)).sum()
    }

    fn split_above(&self, shortest_cut: u64, parts: usize) -> Split {
        let mut clusters = Clusters::new(&self.work);
        let mut cuttable = Vec::new();
        for edge in &self.edges {
            if edge.delay < shortest_cut {
                clusters.join(edge.ends, f32::INFINITY);
            } else {
                cuttable.push(edge);
            }
        }
        // Quiet edges first: they lead to the fringe, which belongs with the hub that it hangs on.
        cuttable.sort_by_key(|edge| edge.events.to_bits());
        let largest = self.total_work() / (CLUSTERS_A_PART * parts as f64);
        for edge in &cuttable {
            clusters.join(edge.ends, largest as f32);
        }
        let (owners, loads) = clusters.deal(parts.min(MOST_PARTS));

        let cut = cuttable.iter().filter(|edge| owners[edge.ends[0] as usize] != owners[edge.ends[1] as usize]);
        let lookahead = cut.clone().map(|edge| edge.delay).min().unwrap_or(u64::MAX);
        let crossings: f64 = cut.map(|edge| f64::from(edge.events)).sum();
        let parts = loads.iter().filter(|&&load| load > 0.0).count().max(1);
        let cost = loads.into_iter().fold(0.0, f64::max)
            + CROSSING_COST * crossings / parts as f64
            + WINDOW_COST * (self.duration / lookahead) as f64;
        Split { parts, threads: parts, lookahead, homes: Vec::new(), owners, cost }
    }
}

/// Disjoint sets of nodes, with the work of each at its root.
struct Clusters {
    parents: Vec<u32>,
    work: Vec<f32>,
}

impl Clusters {
    fn new(work: &[f32]) -> Clusters {
        Clusters { parents: (0..work.len() as u32).collect(), work: work.to_vec() }
    }

    fn root(&mut self, mut node: u32) -> usize {
        while self.parents[node as usize] != node {
            self.parents[node as usize] = self.parents[self.parents[node as usize] as usize];
            node = self.parents[node as usize];
        }
        node as usize
    }

    /// Joins the clusters of two nodes, unless together they would have more than `largest` to do.
    fn join(&mut self, ends: [u32; 2], largest: f32) {
        let [a, b] = ends.map(|node| self.root(node));
        let (heavy, light) = if self.work[a] >= self.work[b] { (a, b) } else { (b, a) };
        if a != b && self.work[a] + self.work[b] <= largest {
            self.parents[light] = heavy as u32;
            self.work[heavy] += std::mem::take(&mut self.work[light]);
        }
    }

    /// Gives each cluster, the largest first, to the partition with least to do. Returns each node's partition and
    /// each partition's work.
    fn deal(mut self, parts: usize) -> (Vec<u16>, Vec<f64>) {
        let mut roots: Vec<usize> = (0..self.work.len()).filter(|&node| self.work[node] > 0.0).collect();
        roots.sort_by_key(|&root| Reverse(self.work[root].to_bits()));
        let (mut owners, mut loads) = (vec![0; self.work.len()], vec![0.0f64; parts]);
        for root in roots {
            let idlest = (0..parts).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
            owners[root] = idlest as u16;
            loads[idlest] += f64::from(self.work[root]);
        }
        for node in 0..owners.len() {
            owners[node] = owners[self.root(node as u32)];
        }
        (owners, loads)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A line of four nodes with a second of work each, in a run of a million ticks.
    fn line(delays: [u64; 3]) -> Graph {
        let edges = (0..3).map(|i| Edge { ends: [i, i + 1], delay: delays[i as usize], events: 1e6 }).collect();
        Graph { work: vec![1.0; 4], edges, duration: 1_000_000 }
    }

    #[test]
    fn the_longest_edge_is_cut() {
        let split = line([1, 1000, 1]).split(2);
        assert_eq!(([0, 1, 2, 3].map(|node| split.owner(node)), split.lookahead), ([0, 0, 1, 1], 1000));
    }

    #[test]
    fn an_edge_without_delay_is_never_cut() {
        assert_eq!(line([0, 0, 0]).split(3).parts, 1);
        assert_eq!(line([0, 5, 0]).split(3).parts, 2);
    }

    #[test]
    fn threads_are_used_only_where_windows_are_long_enough() {
        assert_eq!(line([1, 1000, 1]).split_if_it_pays(2).parts, 2);
        assert_eq!(line([1, 1, 1]).split_if_it_pays(2).parts, 1);
    }
}
