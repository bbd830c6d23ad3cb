//! The routers of one provider, in three tiers, and the routes across its backbone. Each tier is numbered from 0.

use std::collections::{BTreeMap, VecDeque};

/// A tiered topology with at least two backbone routers, all joined.
#[derive(Clone, Debug, PartialEq)]
pub struct Tiers {
    /// The backbone routers' names.
    pub backbone: Vec<String>,
    /// In order of backbone router.
    pub pops: Vec<PopRouter>,
    /// In order of backbone router: its directly connected ones, then those of each of its POPs.
    pub access: Vec<AccessRouter>,
    /// In pairs: link `2n + 1` is the way back of link `2n`.
    pub links: Vec<BackboneLink>,
    /// By the backbone router at the start, then by that at the end.
    routes: Vec<Vec<usize>>,
}

/// A point-of-presence router.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PopRouter {
    /// Such as `A1`.
    pub name: String,
    /// Its parent.
    pub backbone: usize,
}

/// A router with sources and receivers under it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AccessRouter {
    /// Such as `A1a`, or `B0a` where it is directly connected.
    pub name: String,
    /// Its speed class.
    pub class: AccessClass,
    /// The backbone router above it.
    pub backbone: usize,
    /// Its parent, unless it is directly connected.
    pub pop: Option<usize>,
}

/// The speed class of an access router. As a number, it indexes arrays of three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AccessClass {
    /// D: on a backbone router.
    Direct,
    /// F.
    Fast,
    /// N.
    Normal,
}

impl AccessClass {
    /// The six classes of flows, in the order in which they are reported.
    pub const FLOW_CLASSES: [&str; 6] = ["DD", "DF", "DN", "FF", "FN", "NN"];

    /// The place in [`AccessClass::FLOW_CLASSES`] of a flow between routers of these classes, either way.
    pub fn flow_class(self, other: AccessClass) -> usize {
        [[0, 1, 2], [1, 3, 4], [2, 4, 5]][self as usize][other as usize]
    }
}

/// One direction between two backbone routers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BackboneLink {
    /// The router that sends.
    pub from: usize,
    /// The router that receives.
    pub to: usize,
    /// In steps, above zero, and before `deltaX`: see [`Mesonet::link_delay`](crate::Mesonet::link_delay).
    pub base_delay: f64,
}

impl BackboneLink {
    /// A link and its way back.
    pub fn pair(from: usize, to: usize, [there, back]: [f64; 2]) -> [BackboneLink; 2] {
        [BackboneLink { from, to, base_delay: there }, BackboneLink { from: to, to: from, base_delay: back }]
    }
}

/// A backbone router, and what hangs on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain {
    /// The backbone router's.
    pub name: String,
    /// The number of directly connected access routers.
    pub direct: usize,
    /// Of each POP, the numbers of its normal and of its fast access routers.
    pub pops: Vec<(usize, usize)>,
}

impl Tiers {
    /// `given` holds the links of routes by their ends; the other routes take the fewest hops, then the least delay.
    /// The error is a pair of backbone routers that nothing joins.
    pub fn new(
        domains: &[Domain],
        links: Vec<BackboneLink>,
        given: BTreeMap<(usize, usize), Vec<usize>>,
    ) -> Result<Tiers, (usize, usize)> {
        let count = domains.len();
        let mut routes = shortest_routes(count, &links)?;
        for ((from, to), route) in given {
            routes[from * count + to] = route;
        }
        let mut tiers = Tiers { backbone: Vec::new(), pops: Vec::new(), access: Vec::new(), links, routes };
        domains.iter().for_each(|domain| tiers.add(domain));
        Ok(tiers)
    }

    fn add(&mut self, domain: &Domain) {
        let backbone = self.backbone.len();
        self.backbone.push(domain.name.clone());
        let gap = if domain.name.chars().count() == 1 { "" } else { "-" };
        let mut hang = |parent: &str, pop, classes: &[(AccessClass, usize)]| {
            let classes = classes.iter().flat_map(|&(class, count)| std::iter::repeat_n(class, count));
            let router = |(n, class)| AccessRouter { name: format!("{parent}{}", letters(n)), class, backbone, pop };
            self.access.extend(classes.enumerate().map(router));
        };
        hang(&format!("{}{gap}0", domain.name), None, &[(AccessClass::Direct, domain.direct)]);
        for (number, &(normal, fast)) in (1..).zip(&domain.pops) {
            let name = format!("{}{gap}{number}", domain.name);
            hang(&name, Some(self.pops.len()), &[(AccessClass::Normal, normal), (AccessClass::Fast, fast)]);
            self.pops.push(PopRouter { name, backbone });
        }
    }

    /// The links from one backbone router to another, in order. The way back may differ, and the rest of a route
    /// need not be the route from where it has got to.
    pub fn route(&self, from: usize, to: usize) -> &[usize] {
        &self.routes[from * self.backbone.len() + to]
    }

    /// The topology of the MesoNet report, with its links in the order of Table 3-1. Which POPs are fast, and the
    /// routes, are reconstructed from the counts, router numbers and round trips in its text.
    pub fn abilene() -> Tiers {
        const N: (usize, usize) = (7, 0);
        const F: (usize, usize) = (0, 4);
        let domain = |name: char| Domain {
            name: name.into(),
            direct: "BCEFIK".contains(name).into(),
            pops: match name {
                'A' | 'B' | 'C' | 'E' | 'F' => vec![N, F],
                'K' => vec![F, F],
                _ => vec![N, N],
            },
        };
        let routers = |names: &str| names.bytes().map(|name| usize::from(name - b'A')).collect::<Vec<_>>();
        let pairs = ["AB", "AC", "BC", "BD", "CE", "DF", "EF", "EG", "FH", "GH", "GI", "HJ", "IK", "JK"].map(routers);
        let delays = [10.0, 12.0, 12.0, 4.0, 8.0, 20.0, 10.0, 7.0, 9.0, 7.0, 4.0, 7.0, 5.0, 3.0];
        let links: Vec<_> = pairs
            .iter()
            .zip(delays)
            .flat_map(|(ends, delay)| BackboneLink::pair(ends[0], ends[1], [delay; 2]))
            .collect();
        let link = |hop: &[usize]| links.iter().position(|link| [link.from, link.to] == hop);
        let given = ["ABDFH", "HFDBA", "ABDFHJ", "JHFDBA"]
            .map(routers)
            .map(|path| ((path[0], path[path.len() - 1]), path.windows(2).filter_map(link).collect()));
        let domains: Vec<_> = ('A'..='K').map(domain).collect();
        Tiers::new(&domains, links, given.into()).expect("Abilene is connected")
    }
}

/// a to z, then aa, ab and so on.
fn letters(number: usize) -> String {
    let before = (number / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{before}{}", char::from(b'a' + (number % 26) as u8))
}

fn shortest_routes(count: usize, links: &[BackboneLink]) -> Result<Vec<Vec<usize>>, (usize, usize)> {
    let mut leaving = vec![Vec::new(); count];
    links.iter().enumerate().for_each(|(number, link)| leaving[link.from].push(number));
    let delay = |route: &[usize]| route.iter().map(|&link| links[link].base_delay).sum::<f64>();
    let mut routes: Vec<Vec<usize>> = Vec::with_capacity(count * count);
    for from in 0..count {
        let mut best: Vec<Option<Vec<usize>>> = vec![None; count];
        best[from] = Some(Vec::new());
        let mut frontier = VecDeque::from([from]);
        while let Some(router) = frontier.pop_front() {
            let so_far = best[router].clone().unwrap_or_default();
            for &link in &leaving[router] {
                let to = links[link].to;
                match &best[to] {
                    None => frontier.push_back(to),
                    Some(known) if known.len() <= so_far.len() => continue,
                    Some(known) if delay(known) <= delay(&so_far) + links[link].base_delay => continue,
                    Some(_) => {}
                }
                best[to] = Some([&so_far[..], &[link]].concat());
            }
        }
        for (to, route) in best.into_iter().enumerate() {
            let route = route.ok_or((from, to))?;
            // Of routes that tie, take the mirror of the way back.
            let mirror = (to < from).then(|| routes[to * count + from].iter().rev().map(|link| link ^ 1).collect());
            routes.push(mirror.filter(|mirror: &Vec<_>| delay(mirror) <= delay(&route)).unwrap_or(route));
        }
    }
    Ok(routes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn abilene_has_the_routers_that_the_report_counts_and_numbers() {
        let tiers = Tiers::abilene();
        assert_eq!((tiers.backbone.len(), tiers.pops.len(), tiers.links.len()), (11, 22, 28));
        let of = |class| tiers.access.iter().filter(|router| router.class == class).count();
        assert_eq!([AccessClass::Normal, AccessClass::Fast, AccessClass::Direct].map(of), [105, 28, 6]);
        let names = [1, 12, 24, 50, 62, 102, 131, 139].map(|number| tiers.access[number - 1].name.as_str());
        assert_eq!(names, ["A1a", "B0a", "C0a", "E0a", "F0a", "I0a", "K0a", "K2d"]);
    }

    #[test]
    fn abilene_has_the_round_trips_that_the_report_states() {
        let tiers = Tiers::abilene();
        let delay = |from, to| tiers.route(from, to).iter().map(|&link| tiers.links[link].base_delay).sum::<f64>();
        let mut trips: Vec<_> = (0..11).flat_map(|a| (0..a).map(move |b| delay(a, b) + delay(b, a))).collect();
        trips.sort_by(f64::total_cmp);
        assert_eq!([trips[0], (trips.iter().sum::<f64>() / 55.0).round(), trips[54]], [6.0, 41.0, 100.0]);
    }
}
