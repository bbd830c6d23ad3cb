//! `[mesonet]` scenarios.

use netladder_model::{Mesonet, MesonetSummary, Unobserved};

use super::{Recorder, assert_near, simulate};

/// Slow routers with small buffers, under every control.
const CONGESTED: &str = "MI = 10\nR1 = 70\nQszAlg = 2\nbaseSources = 20\nlambdaOFF = 500\nprTCP = 0.1\nprHSTCP = 0.15
    prCTCP = 0.15\nprSCALABLE = 0.15\nprFAST = 0.15\nprHTCP = 0.15\nprBICTCP = 0.15";
/// From B to K is 12 + 8 + 7 + 4 + 5 = 36 steps.
const ONE_FLOW: &str = "baseSources = 0\nLL_FLOW_SOURCES = [12]\nLL_FLOW_RECEIVERS = [131]";

fn figures(settings: &str) -> MesonetSummary {
    simulate(&format!("[mesonet]\n{settings}"), 1, &mut Unobserved).unwrap().mesonet.unwrap()
}

fn recorded(settings: &str) -> (MesonetSummary, Recorder) {
    let mut recorder = Recorder::default();
    (simulate(&format!("[mesonet]\n{settings}"), 1, &mut recorder).unwrap().mesonet.unwrap(), recorder)
}

#[test]
fn the_worked_example_has_the_counts_of_the_report() {
    let text = include_str!("../../../../bench/mesonet.toml").replace("MI = 6000", "MI = 1").replace("format = 1", "");
    let figures = simulate(&text, 1, &mut Unobserved).unwrap().mesonet.unwrap();
    assert_eq!((figures.sources, figures.receivers, figures.rtt_mean_steps.round()), (17_460, 209_760, 41.0));
}

#[test]
fn on_an_idle_network_the_classes_follow_from_the_choice_of_receivers() {
    // The D, F and N routers under A to K, and the sources and receivers under one of each.
    let (mixed, plain) = ([1.0, 4.0, 7.0], [0.0, 0.0, 14.0]);
    let routers =
        [[0.0, 4.0, 7.0], mixed, mixed, plain, mixed, mixed, plain, plain, [1.0, 0.0, 14.0], plain, [1.0, 8.0, 0.0]];
    let (sources, receivers) = ([180.0, 360.0, 60.0], [240.0, 240.0, 1920.0]);
    let share = |from_class: usize, to_class: usize| {
        let pairs = (0..11).flat_map(|from| (0..11).filter(move |&to| to != from).map(move |to| (from, to)));
        let of_pair = |(from, to): (usize, usize)| {
            let all: f64 = (0..3).map(|class| routers[to][class] * receivers[class]).sum();
            routers[from][from_class] * sources[from_class] / 17_460.0 / 10.0
                * routers[to][to_class]
                * receivers[to_class]
                / all
        };
        pairs.map(of_pair).sum::<f64>()
    };
    let figures = figures("MI = 120\nlambdaON = 3\nFp = 0\nlambdaOFF = 8000\nR1 = 8000");
    let flows = figures.flows_completed as f64;
    for (name, a, b) in [("DD", 0, 0), ("DF", 0, 1), ("DN", 0, 2), ("FF", 1, 1), ("FN", 1, 2), ("NN", 2, 2)] {
        let expected = flows * if a == b { share(a, b) } else { share(a, b) + share(b, a) };
        let found = figures.classes[name].flows as f64;
        assert!((found - expected).abs() < 4.0 * expected.sqrt(), "{name}: {found} against {expected}");
    }
    assert!(flows > 40_000.0 && figures.data_packets_out as f64 > 0.99 * figures.data_packets_in as f64);
}

#[test]
fn packets_in_are_those_out_dropped_and_in_flight_and_the_series_sum_to_them() {
    let (figures, tables) = recorded(&format!("{CONGESTED}\nMB = 4"));
    let MesonetSummary { data_packets_out: out, data_packets_dropped: dropped, data_packets_in_flight: flying, .. } =
        figures;
    assert!(dropped > 1000 && flying > 1000, "{figures:?}");
    assert_eq!(figures.data_packets_in, out + dropped + flying);
    assert_eq!(tables.sum("PacketsIn", "value"), figures.data_packets_in as f64);
    assert_eq!(tables.sum("PacketsOut", "value"), out as f64);
    assert_eq!(tables.sum("FlowsCompletedByType", "FN"), figures.classes["FN"].flows as f64);
    assert_eq!(tables.column("TotalPackets", "intervals"), [4.0, 8.0, 10.0]);
    // Tables 3-4 and 3-5, the summaries, Table 3-7 for each tier, Table 3-8, and the flow matrix.
    assert_eq!(tables.heads.len(), 17 + 13 + 3 + 3 * 6 + 6 + 1);
    let width = |table: &str| tables.rows[table][0].len();
    assert_eq!(["BackboneRouterUtil", "SubnetRouterLosses", "LeafNAKs", "NAKsByFlowType"].map(width), [12, 23, 140, 7]);
}

#[test]
fn threads_and_measuring_change_nothing() {
    let text = format!("[mesonet]\n{CONGESTED}\nTRACE_TCP = true");
    let [one, two] = [1, 2].map(|threads| {
        let mut recorder = Recorder::default();
        (serde_json::to_string(&simulate(&text, threads, &mut recorder).unwrap()).unwrap(), recorder)
    });
    assert!(one == two);
    assert_eq!(one.0, serde_json::to_string(&simulate(&text, 1, &mut Unobserved).unwrap()).unwrap());
    assert_eq!((one.1.rows["TCPstate"][0].len(), one.1.rows["TCPmessages"][0].len()), (22, 5));
    assert_ne!(figures(CONGESTED), figures(&format!("{CONGESTED}\nRandOffset = 1")));
}

#[test]
fn an_idle_round_trip_is_the_propagation_at_any_scale() {
    for (factor, steps) in [(1.0, 72.0), (2.0, 144.0), (0.25, 18.0)] {
        let (_, tables) = recorded(&format!("{ONE_FLOW}\nMI = 2\ndeltaX = {factor}\nTRACE_TCP = 'packets'"));
        assert_eq!(tables.column("TCPmessages", "Time")[..3].last().map(|time| time.round()), Some(steps));
    }
}

#[test]
fn a_flow_is_held_by_its_hosts_or_by_half_a_router_under_every_control() {
    let last_rate = |settings: &str| {
        let (_, tables) = recorded(&format!("{ONE_FLOW}\nM = 4000\nMI = 2\nBB_LINK_TO_MONITOR = 5\n{settings}"));
        let rate = tables.column("LongLivedFlowThroughputs", "flow1")[1];
        assert_near(tables.column("MonitoredBBLink", "packets")[1] / 4.0, rate, 0.02);
        rate
    };
    assert_near(last_rate("FastHostProb = 0\nHbase = 2.5"), 2500.0, 0.01);
    // A D router forwards 40 ÷ 4 ÷ 10 × 10 packets a step, and each data packet has an ACK.
    for control in Mesonet::CONTROLS {
        assert_near(last_rate(&format!("R1 = 40\nQfactor = 2\nSOURCE_TYPE = ['{control}']")), 5000.0, 0.05);
    }
}

#[test]
fn jumbo_files_are_those_of_dd_flows_in_their_period() {
    let direct = "MI = 10\nbaseSources = 5\nprobNs = 0\nprobNsf = 0\nprobNsd = 1\nprobNr = 0\nprobNrf = 0\nprobNrd = 1
        alpha = 50\nlambdaON = 4\nFp = 0\nlambdaOFF = 300\nJx = 3";
    let file = |jumbo: &str| {
        let figures = figures(&format!("{direct}\n{jumbo}"));
        figures.data_packets_out as f64 / figures.classes["DD"].flows as f64
    };
    assert_near(file("Jon = 2"), 4.0, 0.1);
    assert_near(file("Jon = 0\nJoff = 1"), 12.0, 0.1);
}

#[test]
fn a_connection_fails_after_three_syns_and_21000_steps() {
    let (figures, tables) =
        recorded("M = 1000\nMI = 22\nbaseSources = 1\nprON = 1\nprONsecond = 0\nprONthird = 0\ndeltaX = 4000");
    assert_eq!(tables.column("ConnectionFailures", "value")[19..], [0.0, 0.0, figures.sources as f64]);
}

#[test]
fn a_break_gives_a_partial_summary() {
    let mut recorder = Recorder { stop_at: Some(0.5), ..Recorder::default() };
    let summary = simulate(&format!("[mesonet]\n{CONGESTED}"), 2, &mut recorder).unwrap();
    assert!(summary.partial && (1.0..1.1).contains(&summary.duration_s), "{}", summary.duration_s);
}
