//! The part of a summary that only a `[mesonet]` scenario has.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{AccessClass, Mesonet};

/// The figures of a `[mesonet]` scenario.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MesonetSummary {
    /// Without those of long-lived flows.
    pub sources: u64,
    /// Without those of long-lived flows.
    pub receivers: u64,
    /// The plain mean propagation round trip over the pairs of backbone routers.
    pub rtt_mean_steps: f64,
    /// Data packets that sources sent: the sum of the next three.
    pub data_packets_in: u64,
    /// Those that reached their receivers.
    pub data_packets_out: u64,
    /// Those that a full queue dropped.
    pub data_packets_dropped: u64,
    /// Those still on their way at the end.
    pub data_packets_in_flight: u64,
    /// Flows whose whole file was acknowledged.
    pub flows_completed: u64,
    /// Connections given up after three SYNs.
    pub connections_failed: u64,
    /// Packets of any kind that a router forwarded, summed over the routers.
    pub router_visits: u64,
    /// By the classes of the access routers at a flow's ends: `DD`, `DF`, `DN`, `FF`, `FN` and `NN`.
    pub classes: BTreeMap<String, ClassSummary>,
}

/// The figures of one class of flows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClassSummary {
    /// Completed flows.
    pub flows: u64,
    /// Their mean throughput: a file's packets over the seconds that it took.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub throughput_pps: Option<f64>,
    /// The mean number of SYNs that a connection took.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub syns_per_connection: Option<f64>,
    /// Connections given up after three SYNs.
    pub connections_failed: u64,
}

impl MesonetSummary {
    /// All but the counts of packets and visits. `classes` are in the order of [`AccessClass::FLOW_CLASSES`].
    pub fn new(mesonet: &Mesonet, classes: [ClassSummary; 6]) -> MesonetSummary {
        MesonetSummary {
            sources: mesonet.sources(),
            receivers: mesonet.receivers(),
            rtt_mean_steps: mesonet.mean_round_trip(),
            flows_completed: classes.iter().map(|class| class.flows).sum(),
            connections_failed: classes.iter().map(|class| class.connections_failed).sum(),
            classes: AccessClass::FLOW_CLASSES.map(String::from).into_iter().zip(classes).collect(),
            ..MesonetSummary::default()
        }
    }
}
