//! The measures of section 3.3: their names, and their columns in the report's order.

use netladder_model::{AccessClass, Cell, Layout, Router};

use super::ledger::{FlowSample, Ledger, LongLivedSample, Outcomes, RouterSample, Sample, Traffic, ratio};
use super::plan::Plan;
use super::tables::Tables;

type Figure<T> = fn(&T) -> Cell<'static>;

/// Tables 3-4 and 3-5: the name of the measure over all flows, its name by class, and how it is taken.
const OF_FLOWS: [(&str, &str, Figure<FlowSample>); 12] = [
    ("ActiveFlows", "ActiveFlowsByType", |flows| flows.active.into()),
    ("ConnectionFailures", "ConnectionFailuresByType", |flows| flows.failed.into()),
    ("FlowCongestionWindowOverTime", "FlowCongestionWindowByType", |flows| ratio(flows.windows, flows.active).into()),
    ("FlowsAboveThreshold", "FlowsAboveThresholdByFlowType", |flows| flows.alternate.into()),
    ("FlowsCompleted", "FlowsCompletedByType", |flows| flows.completed.into()),
    ("FlowsConnecting", "FlowsConnectingByFlowType", |flows| flows.connecting.into()),
    ("FlowsInInitialSlowStart", "FlowsInInitialSlowStartByFlowType", |flows| flows.in_slow_start.into()),
    ("FlowsInNormalCongestionMode", "FlowsInNormalCongestionModeByFlowType", |flows| {
        (flows.active - flows.in_slow_start - flows.alternate).into()
    }),
    ("NAKs", "NAKsByFlowType", |flows| each(flows.incidents.naks, flows.active)),
    ("RetransmissionRate", "FlowRetransmissionRate", |flows| ratio(flows.retransmission_rates, flows.completed).into()),
    ("Timeouts", "TimeoutsByFlowType", |flows| each(flows.incidents.timeouts, flows.active)),
    ("WindowIncreases", "WindowIncreasesByFlowType", |flows| each(flows.incidents.increases, flows.active)),
];

/// The rest of Table 3-4.
const OF_NETWORK: [(&str, Figure<Sample>); 5] = [
    ("AverageSRTT", |sample| ratio(sample.all.round_trips, sample.all.active).into()),
    ("LossRate", |sample| ratio(sample.data_in as f64 - sample.all.data_out as f64, sample.data_in).into()),
    ("NoReceivers", |sample| sample.routers.iter().map(|router| router.no_receivers).sum::<u64>().into()),
    ("PacketsIn", |sample| sample.data_in.into()),
    ("PacketsOut", |sample| sample.all.data_out.into()),
];

/// Table 3-6, without the two that depend on the settings.
const OF_LONG_LIVED: [(&str, Figure<LongLivedSample>); 6] = [
    ("LongLivedFlowCongestionMode", |flow| flow.mode.unwrap_or("NONE").into()),
    ("LongLivedFlowCWNDs", |flow| flow.window.into()),
    ("LongLivedFlowNAKs", |flow| flow.incidents.naks.into()),
    ("LongedLivedFlowSRTT", |flow| flow.round_trip.into()),
    ("LongLivedFlowTimeouts", |flow| flow.incidents.timeouts.into()),
    ("LongLivedFlowWindowIncreases", |flow| flow.incidents.increases.into()),
];

/// The series of Table 3-7, with a name for each tier.
const OF_ROUTERS: [([&str; 3], Figure<RouterSample>); 4] = [
    (["BackboneRoutersActiveFlows", "SubnetRoutersActiveFlows", "LeafRoutersActiveFlows"], |router| {
        router.active.into()
    }),
    (["BackboneRouterLosses", "SubnetRouterLosses", "LeafRouterLosses"], |router| router.dropped.into()),
    (["BackboneRoutersQLength", "SubnetRoutersQLength", "LeafRoutersQLength"], |router| router.fullness.into()),
    (["BackboneRouterUtil", "SubnetRouterUtil", "LeafRouterUtil"], |router| router.utilization.into()),
];

/// The series of Table 3-8.
const OF_ACCESS: [(&str, Figure<RouterSample>); 5] = [
    ("LeafConnectionFailures", |router| router.failed.into()),
    ("LeafNAKs", |router| each(router.incidents.naks, router.active)),
    ("LeafNoReceivers", |router| router.no_receivers.into()),
    ("LeafTimeouts", |router| each(router.incidents.timeouts, router.active)),
    ("LeafWindowIncreases", |router| each(router.incidents.increases, router.active)),
];

const FLOWS_COMPLETED: [&str; 3] =
    ["BackboneRoutersFlowsCompleted", "SubnetRoutersFlowsCompleted", "LeafRoutersFlowsCompleted"];
const PACKETS_FORWARDED: [&str; 3] =
    ["BackboneRouterPacketsForwarded", "SubnetRouterPacketsForwarded", "LeafRouterPacketsForwarded"];
const MONITORED: [&str; 3] = ["MonitoredBBLink", "MonitoredSubnetLink", "MonitoredLeafLink"];
const ACCESS_TIER: usize = 2;

fn each(sum: u64, count: u64) -> Cell<'static> {
    ratio(sum as f64, count).into()
}

/// A cell for each router of a tier, from its place.
fn by_router<'a>(
    plan: &'a Plan,
    tier: usize,
    cell: impl Fn(usize) -> Cell<'static>,
) -> impl Iterator<Item = (&'a str, Cell<'static>)> {
    let tiers = &plan.mesonet.tiers;
    let (count, router) = (
        [tiers.backbone.len(), tiers.pops.len(), tiers.access.len()][tier],
        [Router::Backbone, Router::Pop, Router::Access][tier],
    );
    (0..count).map(router).map(move |router| (plan.name(router), cell(plan.place(router))))
}

fn by_class(cells: [Cell<'static>; 6]) -> impl Iterator<Item = (&'static str, Cell<'static>)> {
    AccessClass::FLOW_CLASSES.into_iter().zip(cells)
}

pub(super) fn write_interval(tables: &mut Tables, plan: &Plan, interval: u64, sample: &Sample) {
    let seconds = plan.clock.time(plan.clock.interval).seconds();
    for (name, by_type, figure) in OF_FLOWS {
        tables.write(name, Layout::Rows, interval, [("value", figure(&sample.all))]);
        tables.write(by_type, Layout::Rows, interval, by_class(sample.classes.each_ref().map(figure)));
    }
    for (name, figure) in OF_NETWORK {
        tables.write(name, Layout::Rows, interval, [("value", figure(sample))]);
    }
    let throughputs = sample.classes.map(|flows| ratio(flows.data_out as f64 / seconds, flows.active).into());
    tables.write("TemporalFlowThroughputs", Layout::Rows, interval, by_class(throughputs));

    for (names, figure) in OF_ROUTERS {
        for (tier, name) in names.into_iter().enumerate() {
            tables.write(name, Layout::Rows, interval, by_router(plan, tier, |place| figure(&sample.routers[place])));
        }
    }
    for (name, figure) in OF_ACCESS {
        tables.write(
            name,
            Layout::Rows,
            interval,
            by_router(plan, ACCESS_TIER, |place| figure(&sample.routers[place])),
        );
    }
    for (name, packets) in MONITORED.into_iter().zip(sample.monitored) {
        if let Some(packets) = packets {
            tables.write(name, Layout::Rows, interval, [("packets", packets.into())]);
        }
    }
    if !sample.long_lived.is_empty() {
        write_long_lived(tables, plan, interval, seconds, &sample.long_lived);
    }
    if plan.watch.flow_matrix {
        let table =
            tables.open("FlowMatrix", Layout::Rows, ["observation_point", "access_router", "interval", "packets"]);
        for &[point, access, packets] in &sample.matrix {
            tables.observer.measure_row(table, &[point, access, interval, packets].map(Cell::Count));
        }
    }
}

fn write_long_lived(tables: &mut Tables, plan: &Plan, interval: u64, seconds: f64, flows: &[LongLivedSample]) {
    let columns: Vec<_> = (1..=flows.len()).map(|number| format!("flow{number}")).collect();
    let mut write = |name, figure: &dyn Fn(&LongLivedSample) -> Cell<'static>| {
        tables.write(name, Layout::Rows, interval, columns.iter().map(String::as_str).zip(flows.iter().map(figure)));
    };
    OF_LONG_LIVED.iter().for_each(|(name, figure)| write(name, figure));
    write("LongLivedFlowThroughputs", &|flow| (flow.received as f64 / seconds).into());
    write("LongLivedFlowFASTalpha", &|flow| {
        let rules = flow.control.map(|control| &plan.rules[usize::from(control)]);
        rules.filter(|rules| rules.control.name == "fast").map_or(0.0, |rules| rules.setting("alpha")).into()
    });
}

/// The measures that cover all `intervals` so far.
pub(super) fn write_totals(tables: &mut Tables, intervals: u64, ledger: &Ledger, traffic: &Traffic) {
    let (plan, classes) = (ledger.plan, &ledger.classes);
    let sum = |part: fn(&Outcomes) -> u64| classes.iter().map(part).sum::<u64>();
    let totals = [
        ("data_packets_in", traffic.data_in.into()),
        ("data_packets_out", traffic.data_out.into()),
        ("flows_started", ledger.started.into()),
        ("flows_completed", sum(|class| class.completed).into()),
        ("syns_per_connection", each(sum(|class| class.syns), sum(|class| class.handshakes))),
    ];
    tables.write("TotalPackets", Layout::Headed, intervals, totals);
    let columns = AccessClass::FLOW_CLASSES.map(|class| [format!("{class}_flows"), format!("{class}_throughput")]);
    let cells = classes.map(|class| [class.completed.into(), ratio(class.throughputs, class.completed).into()]);
    let throughputs = columns.iter().flatten().map(String::as_str).zip(cells.into_iter().flatten());
    tables.write_named("FlowThroughputsByType", Layout::Headed, throughputs);
    tables.write_named(
        "SYNrateByType",
        Layout::Headed,
        by_class(classes.map(|class| each(class.syns, class.handshakes))),
    );

    let mut write = |name, tier, cell: &dyn Fn(usize) -> Cell<'static>| {
        tables.write(name, Layout::Captioned, intervals, by_router(plan, tier, cell));
    };
    for tier in 0..=ACCESS_TIER {
        write(FLOWS_COMPLETED[tier], tier, &|place| ledger.routers[place].completed.into());
        write(PACKETS_FORWARDED[tier], tier, &|place| traffic.routers[place].forwarded.into());
    }
    write("LeafSYNrateLeaf", ACCESS_TIER, &|place| each(ledger.routers[place].syns, ledger.routers[place].handshakes));
}
