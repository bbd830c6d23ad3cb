//! `[mesonet]`, against the arithmetic of the MesoNet report.

use std::fs;

use netladder_model::{AccessClass, Mesonet, Router, Time};
use netladder_scenario::{Error, Input, Scenario, check, load, load_sweep};
use proptest::prelude::*;

use crate::{assert_same, assert_says, attempt, input, network, overrides, scenario, seeded};

const EXAMPLE: &str = include_str!("../../../../bench/mesonet.toml");
const TRIANGLE: &str = r#"backbone = [
  { name = "west", direct = 1, pops = [{ normal = 2, fast = 1 }] },
  { name = "hub" },
  { name = "east", pops = [{ normal = 1 }] },
]
link = [
  { from = "west", to = "east", delay = 30, delay_back = 20 },
  { from = "west", to = "hub", delay = 2 },
  { from = "hub", to = "east", delay = 3 },
]
route = [["west", "hub", "east"]]
"#;

/// `changes` are of keys of `[mesonet]`, with a space between them.
fn changed(text: &str, changes: &str) -> Result<Scenario, Error> {
    let set: Vec<String> = changes.split_whitespace().map(|change| format!("mesonet.{change}")).collect();
    attempt(text, &set.iter().map(String::as_str).collect::<Vec<_>>())
}

#[track_caller]
fn mesonet(changes: &str) -> Mesonet {
    *changed("[mesonet]", changes).unwrap_or_else(|error| panic!("{error}")).network().mesonet.clone().unwrap()
}

fn with_topology(text: &str) -> Result<Scenario, Error> {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("isp.toml"), text).unwrap();
    fs::write(dir.path().join("s.toml"), "[mesonet]\ntopology = 'isp.toml'").unwrap();
    load(&Input::File(dir.path().join("s.toml")), &overrides(&[]))
}

#[test]
fn the_defaults_are_the_worked_example_of_section_3_2_4() {
    let (network, mesonet) = (network(EXAMPLE, &[]), mesonet(""));
    assert_eq!((network.duration, network.mesonet.as_deref()), (Time::SECOND * 1200, Some(&mesonet)));
    let classes = [AccessClass::Normal, AccessClass::Fast, AccessClass::Direct];
    assert_eq!(classes.map(|class| mesonet.sources_under(class)), [60, 360, 180]);
    assert_eq!(classes.map(|class| mesonet.receivers_under(class)), [1920, 240, 240]);
    assert_eq!((mesonet.sources(), mesonet.receivers(), mesonet.mean_round_trip().round()), (17_460, 209_760, 41.0));
    let checked = check(&input(EXAMPLE), &overrides(&[])).unwrap();
    assert_eq!((checked.nodes, checked.links, checked.warnings.len()), (172, 14 + 22 + 139, 0));
}

#[test]
fn speeds_and_buffers_follow_section_3_2_3() {
    // A, A1, A1a, A2a and B0a.
    let routers = [Router::Backbone(0), Router::Pop(0), Router::Access(0), Router::Access(7), Router::Access(11)];
    let speeds = [2400.0, 200.0, 20.0, 40.0, 200.0];
    let hosts: [f64; 5] = [7.0 * 1980.0 + 4.0 * 600.0, 7.0 * 1980.0, 1980.0, 600.0, 420.0];
    let round_trip = 2.0 * mesonet("").mean_round_trip();
    for rule in [1, 2, 3, 50] {
        let mesonet = mesonet(&format!("BBspeedup=3 deltaX=2 Qfactor=0.5 QszAlg={rule}"));
        assert_eq!(routers.map(|router| mesonet.speed(router)), speeds);
        for ((place, speed), hosts) in [0, 11, 33, 40, 44].into_iter().zip(speeds).zip(hosts) {
            let (full, shared) = (round_trip * speed, round_trip * speed / (hosts / 2.0).sqrt());
            let packets = [full, shared, (full + shared) / 2.0, 50.0][rule.min(4) - 1];
            assert_eq!(mesonet.buffers()[place], (packets / 2.0).round() as u64, "rule {rule}");
        }
    }
}

#[test]
fn each_control_has_its_share_and_its_number_of_table_3_3() {
    let names = ["reno", "highspeed", "compound", "scalable", "fast", "htcp", "bic"];
    let keys = ["prTCP", "prHSTCP", "prCTCP", "prSCALABLE", "prFAST", "prHTCP", "prBICTCP"];
    for (place, (name, key)) in names.into_iter().zip(keys).enumerate() {
        let flow = format!("LL_FLOW_SOURCES=[12] LL_FLOW_RECEIVERS=['K0a'] SOURCE_TYPE=[{}]", place + 1);
        let mesonet = mesonet(&format!("{key}=1 {flow}"));
        assert_eq!((mesonet.controls[place].name, mesonet.control_shares[place]), (name, 1.0));
        let only = mesonet.long_lived[0];
        assert_eq!((only.source, only.receiver, only.start, only.control), (11, 130, 0.0, Some(place)));
        assert_eq!(self::mesonet(&format!("cc={name} {flow}")), mesonet);
    }
    assert_eq!(mesonet("LL_FLOW_SOURCES=[1] LL_FLOW_RECEIVERS=[139] SOURCE_TYPE=[8]").long_lived[0].control, None);
    assert!(mesonet("controls=[{kind='fast',alpha=77}]").controls[4].parameters.contains(&77.0));
    assert!(changed(EXAMPLE, "cc=bic").unwrap().warnings()[0].starts_with("mesonet.prTCP: it has no effect"));
}

#[test]
fn values_that_cannot_be_are_refused_with_their_cause() {
    for (changes, cause) in [
        ("prFAST=0.5", "sum to 1.5"),
        ("prTCP=0.9", "sum to 0.9"),
        ("probNs=0.2", "probNs = 0.2, probNsf = 0.6, probNsd = 0.3 sum to 1.1"),
        ("probNrd=0", "sum to 0.9"),
        ("prON=0.9", "sum to 1.15"),
        ("Fp=1.5", "out of range"),
        ("alpha=1", "above 1"),
        ("M=0", "too small"),
        ("lamdaON=5", "did you mean `lambdaON`"),
        ("cc=cubic", "choose from `reno`"),
        ("Jon=0.5 Joff=0.2", "before they begin"),
        ("MI=1e9 M=1e9", "100 days"),
        ("R1=1e12", "a router would handle"),
        ("Hbase=1e-9", "a host would handle"),
        ("deltaX=1e-12", "under a nanosecond"),
        ("Qfactor=1e9", "a buffer of"),
        ("baseSources=1e7", "sources, above the limit"),
        ("baseSources=0", "no access router would have a source"),
        ("BB_LINK_TO_MONITOR=29", "no backbone link 29"),
        ("POP_LINK_TO_MONITOR=23", "no POP router 23"),
        ("ACCESS_LINK_TO_MONITOR=140", "no access router 140"),
        ("LL_FLOW_SOURCES=[0] LL_FLOW_RECEIVERS=[50]", "no access router 0"),
        ("LL_FLOW_SOURCES=[1] LL_FLOW_RECEIVERS=[2]", "share a backbone router"),
        ("LL_FLOW_SOURCES=[1,2] LL_FLOW_RECEIVERS=[50]", "1 value for 2 long-lived flows"),
        ("LL_FLOWS=1", "`LL_FLOW_SOURCES` is missing"),
        ("LL_FLOWS=4 maxLongLivedFlows=3", "maxLongLivedFlows is 3"),
        ("topology=nowhere.toml", "no such file"),
    ] {
        assert_says(changed(EXAMPLE, changes), &[cause]);
    }
    for beside in ["duration=1s", "flow=[]", "link=[]", "topology.generator=tree", "tcp.cc=reno"] {
        assert_says(attempt(EXAMPLE, &[beside]), &["beside [mesonet]"]);
    }
}

#[test]
fn a_saved_scenario_has_the_defaults_and_repeats() {
    let text = "params.n = 7\n[mesonet]\nMI = '$n'\nprHTCP = 1\nLL_FLOW_SOURCES = [12]\nLL_FLOW_RECEIVERS = [50]";
    let first = scenario(text, &["params.n=9"]);
    let saved = first.saved().toml;
    assert!(["MB = 9\n", "prTCP = 0.0\n", "lambdaOFF = 3500\n"].iter().all(|line| saved.contains(line)), "{saved}");
    assert_same(first.network(), &network(&saved, &[]));
}

#[test]
fn a_topology_file_gives_its_routers_and_its_own_routes() {
    let loaded = with_topology(TRIANGLE).unwrap();
    let mesonet = loaded.network().mesonet.as_ref().unwrap();
    let names: Vec<_> = mesonet.tiers.access.iter().map(|router| &*router.name).collect();
    assert_eq!(names, ["west-0a", "west-1a", "west-1b", "west-1c", "east-1a"]);
    assert_eq!((mesonet.tiers.route(0, 2), mesonet.tiers.route(2, 0)), (&[2, 4][..], &[1][..]));
    assert_eq!((mesonet.mean_round_trip(), mesonet.sources()), ((4.0 + 6.0 + 25.0) / 3.0, 180 + 3 * 60 + 360));
    assert!(loaded.saved().toml.contains("topology = \"topology.toml\""));
    assert_eq!(loaded.saved().files, [("topology.toml".into(), TRIANGLE.into())]);
    let checked = check(&input(TRIANGLE), &overrides(&[])).unwrap();
    assert_eq!((checked.nodes, checked.links), (10, 10));
    assert_says(attempt(TRIANGLE, &[]), &["no traffic to run"]);
}

#[test]
fn a_topology_that_cannot_be_is_refused_at_its_line() {
    for (sound, faulty, place, cause) in [
        ("name = \"hub\"", "name = \"west\"", "isp.toml:3", "two routers are called"),
        ("to = \"hub\"", "to = \"hubb\"", "isp.toml:8", "did you mean `hub`"),
        ("to = \"hub\"", "to = \"east\"", "isp.toml:8", "joined already"),
        ("delay = 2", "delay = 0", "isp.toml:8", "out of range"),
        ("  { from = \"hub\", to = \"east\", delay = 3 },\n", "", "isp.toml:10", "no link joins"),
        ("\"hub\", \"east\"]", "\"hub\", \"west\"]", "isp.toml:11", "been here already"),
        ("normal = 1 }] },", "normal = 1 }] }, { name = \"far\" },", "isp.toml:6", "no links lead"),
        ("normal = 1", "normal = 9999", "isp.toml:4", "above the limit"),
        ("normal = 1", "normal = 0", "s.toml:1", "fewer than two backbone routers"),
    ] {
        assert_says(with_topology(&TRIANGLE.replacen(sound, faulty, 1)), &[place, cause]);
    }
}

#[test]
fn a_sweep_confirms_on_meso_unscreened_and_knows_its_figures() {
    let text =
        "[mesonet]\nR1 = '$r'\n[sweep]\nvary.r = [400, 800]\nkeep = ['mesonet.classes.FN.flows > mesonet.sources']";
    let read = |set: &[&str]| load_sweep(&input(text), &overrides(set), &["estimate", "meso", "packet"]);
    let sweep = read(&[]).unwrap();
    assert_eq!((&*sweep.question.confirm, sweep.question.has_screen), ("meso", false));
    let figures: Vec<_> = sweep.question.figures[3..].iter().map(ToString::to_string).collect();
    assert_eq!(figures, ["mesonet.classes.FN.flows", "mesonet.sources"]);
    let second = sweep.network(1, 2).unwrap();
    assert_eq!((second.seed, second.mesonet.unwrap().speeds.base), (3, 800.0));
    assert_says(read(&["sweep.screen=estimate"]), &["the `estimate` engine cannot model [mesonet]"]);
    assert_says(read(&["sweep.measure=['mesonet.classes.NF.flows']"]), &["no class `NF`", "`FN`"]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_values_are_refused_or_give_a_run_that_repeats(
        changes in prop::collection::vec((0usize..99, prop::sample::select(vec!["-1", "0", "1e-9", "0.5", "3", "1e6", "1e15", "nan"])), 1..4),
    ) {
        let defaults = scenario("[mesonet]", &[]).saved().toml;
        let keys: Vec<_> = defaults.split("[mesonet]").nth(1).unwrap().lines().filter_map(|line| line.split_once(" = ")).collect();
        let changes: String = changes.iter().map(|(key, value)| format!("{}={value} ", keys[key % keys.len()].0)).collect();
        match changed("[mesonet]", &changes) {
            Ok(loaded) => assert_same(loaded.network(), &network(&loaded.saved().toml, &[])),
            refused => assert_says(refused, &[]),
        }
    }
}
