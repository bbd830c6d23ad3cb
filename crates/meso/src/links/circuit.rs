//! The way of each demand's packets, out and back, as a run of stops in one array.

use netladder_model::{Network, PortId, Time};

use super::port::Port;

#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    Port {
        port: PortId,
        service: Time,
        /// All its packets come from one port, and so in order: they need no event.
        has_one_feeder: bool,
    },
    Receiver {
        demand: u32,
    },
    Sender,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Feeder {
    Nothing,
    Port(PortId),
    Several,
}

pub(super) struct Circuits {
    pub stops: Vec<Stop>,
    /// By demand, its first stop.
    pub firsts: Vec<u32>,
    pub ports: Vec<Port>,
}

impl Circuits {
    pub fn new(network: &Network) -> Circuits {
        let (mut feeders, mut bytes) = (vec![Feeder::Nothing; network.port_count()], vec![1; network.port_count()]);
        for &demand in &network.demands {
            let mut feeder = Feeder::Several;
            for port in network.path(demand).iter().copied().chain(network.return_path(demand)) {
                let known = &mut feeders[port.index()];
                *known = if [Feeder::Nothing, feeder].contains(known) { feeder } else { Feeder::Several };
                bytes[port.index()] = network.group(demand).packet_bytes().max(bytes[port.index()]);
                feeder = Feeder::Port(port);
            }
        }
        let (mut stops, mut firsts) = (Vec::new(), Vec::new());
        for (&demand, number) in network.demands.iter().zip(0..) {
            let stop = |port: PortId| Stop::Port {
                port,
                service: network
                    .spec(port)
                    .rate
                    .time_to_send(network.group(demand).packet_bytes().into())
                    .max(Time::TICK),
                has_one_feeder: feeders[port.index()] != Feeder::Several,
            };
            firsts.push(stops.len() as u32);
            stops.extend(network.path(demand).iter().copied().map(stop).chain([Stop::Receiver { demand: number }]));
            stops.extend(network.return_path(demand).map(stop).chain([Stop::Sender]));
        }
        let ports = bytes.into_iter().zip(0..).map(|(bytes, port)| Port::new(network, PortId(port), bytes)).collect();
        Circuits { stops, firsts, ports }
    }
}
