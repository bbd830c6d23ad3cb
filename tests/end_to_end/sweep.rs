//! `netladder sweep`, on streams and fixed windows whose figures follow from arithmetic.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Shell, assert_near, rows};

/// A window of W on a round trip of 2D carries W × 1,000 × 8 ÷ 2D bits a second. The limit is W ÷ D > 1.025 a ms.
const WINDOWS: &str = "
duration = '4s'
warmup = '2s'
link = [{ from = 'a', to = 'b', rate = '10Gbps', delay = '$delay' }]
flow = [{ name = 'one', from = 'a', to = 'b', max_window = '$window' }]
tcp = { cc = 'newreno', mss = 1000 }
params = { window = 10, delay = '10ms' }
[sweep]
vary.window = { from = 1, to = 20, steps = 20 }
vary.delay = { from = '10ms', to = '105ms', steps = 20 }
keep = ['flow.one.goodput_bps > 4.1Mbps']
";

fn kept(outcome: &Value) -> Vec<u64> {
    outcome["kept"].as_array().unwrap().iter().map(|kept| kept["point"].as_u64().unwrap()).collect()
}

/// No point lies within 2% of the limit.
fn good_windows() -> Vec<u64> {
    (0..400).filter(|point| (point / 20 + 1) as f64 / (10 + 5 * (point % 20)) as f64 > 1.025).collect()
}

fn sweep(shell: &Shell, options: &str) -> Value {
    shell.run(&format!("sweep s.toml --json {options}")).json()
}

fn outcome(shell: &Shell, options: &str) -> Value {
    let mut outcome = sweep(shell, options);
    outcome["run"] = Value::Null;
    outcome
}

fn with(sweep: &str) -> Shell {
    Shell::with(&format!("{}[sweep]\n{sweep}", WINDOWS.split("[sweep]").next().unwrap()))
}

#[test]
fn the_screen_finds_the_good_points_and_spares_most_of_the_rest() {
    let shell = Shell::with(WINDOWS);
    let (screened, whole) = (sweep(&shell, "--out a"), sweep(&shell, "--out b --exhaustive"));
    assert_eq!((kept(&screened), kept(&whole)), (good_windows(), good_windows()));
    assert_eq!(screened["kept"][0]["params"], json!({ "window": 11, "delay": "10ms" }));
    let count = |name: &str| screened[name].as_u64().unwrap();
    assert!(count("confirmed") <= 2 * 15 + 32 && count("audited") > 0, "{screened}");
    assert_eq!((count("confirmed") + count("screened_out"), &whole["confirmed"]), (400, &json!(400)));

    let points = rows(&shell.path("a/points.csv"));
    assert_eq!((points.len(), &*points[200]["verdict"], &*points[19]["delay"]), (400, "kept", "105ms"));
    for engine in ["screen", "confirm"] {
        assert_near(points[200][&format!("{engine}.flow.one.goodput_bps")].parse::<f64>().unwrap(), 4.4e6, 4400.0);
    }
    assert!(points.iter().all(|point| point["verdict"] == "kept" || point["reason"].contains("goodput_bps > 4.1Mbps")));
}

#[test]
fn a_screen_that_is_far_off_is_learnt() {
    // The estimate knows nothing of slow start, which takes much of so short a run.
    let shell = with(
        "vary.window = { from = 100, to = 2000, steps = 20 }\nvary.delay = { from = '20ms', to = '39ms', steps = 20 }
        keep = ['flow.one.goodput_bps < 2Mbps * params.window / 29 ']",
    );
    let set = "--set warmup=0s --set duration=0.8s";
    let whole = kept(&sweep(&shell, &format!("--out b --exhaustive {set}")));
    assert!(whole.len() > 20 && whole.len() < 380, "{}", whole.len());
    assert_eq!(kept(&sweep(&shell, &format!("--out a {set}"))), whole);
}

#[test]
fn the_outcome_is_the_same_on_any_threads_and_from_shards() {
    let shell = Shell::with(WINDOWS);
    let alone = outcome(&shell, "--out a --threads 1");
    assert_eq!(alone, outcome(&shell, "--out b --threads 3"));
    let shards = [0, 1, 2].map(|shard| sweep(&shell, &format!("--out c --shard {shard}/3")));
    assert_eq!(shards.iter().map(|shard| shard["points"].as_u64().unwrap()).sum::<u64>(), 400);
    assert!(sweep(&shell, "--out c")["run"]["runs"].as_u64().unwrap() < 50);
    assert_eq!(alone, outcome(&shell, "--out c"));
    assert_eq!(shell.read("a/points.csv"), shell.read("c/points.csv"));
}

#[test]
fn a_killed_sweep_resumes_and_repeats_no_finished_run() {
    let (shell, options) = (Shell::with(WINDOWS), "--exhaustive --set duration=20s");
    let mut child =
        shell.command(&format!("sweep s.toml --out a --threads 1 {options}")).stdout(Stdio::null()).spawn().unwrap();
    let journal = || fs::read_to_string(shell.path("a/runs.jsonl")).unwrap_or_default();
    while journal().lines().count() < 420 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let torn = &journal()[..journal().len() - 30];
    let finished = torn.matches('\n').count();
    shell.write("a/runs.jsonl", torn);

    assert_eq!(sweep(&shell, &format!("--out a {options}"))["run"]["runs"], 800 - finished);
    assert_eq!(journal().lines().filter(|line| serde_json::from_str::<Value>(line).is_ok()).count(), 800);
    assert_eq!(outcome(&shell, &format!("--out a {options}")), outcome(&shell, &format!("--out b {options}")));
    assert_eq!(shell.read("a/points.csv"), shell.read("b/points.csv"));
}

#[test]
fn a_folder_of_another_sweep_or_in_use_is_refused_untouched() {
    let shell = Shell::with(WINDOWS);
    sweep(&shell, "--out a");
    let files = || ["scenario.toml", "runs.jsonl", "points.csv"].map(|name| shell.read(&format!("a/{name}")));
    let before = files();
    shell.run("sweep s.toml --out a --seed 2").fails(2, &["another sweep"]);
    shell.run("run s.toml --out a").fails(2, &["scenario.toml"]);
    assert_eq!(shell.run("sweep a/scenario.toml --out a --json").json()["run"]["runs"], 0);
    if cfg!(unix) {
        let folder = fs::File::open(shell.path("a")).unwrap();
        folder.lock().unwrap();
        shell.run("sweep s.toml --out a").fails(2, &["is writing"]);
    }
    assert_eq!(files(), before);
}

#[test]
fn a_point_has_a_scenario_that_repeats_it() {
    let shell = with("vary.window = [3, 30]\nseeds = 1");
    let figure = sweep(&shell, "--out a --set link.0.loss=0.01")["kept"][1]["figures"]["totals.goodput_bps"].clone();
    let scenario = shell.run("sweep s.toml --point 1 --set link.0.loss=0.01").ok();
    assert_eq!(shell.pipe(&scenario, "run - --json").json()["totals"]["goodput_bps"], figure);
    shell.run("sweep s.toml --point 2").fails(2, &["0 to 1"]);
}

#[test]
fn a_point_that_fails_is_recorded_and_the_rest_go_on() {
    let shell = with("vary.window = [0, 5, 10]");
    let outcome = sweep(&shell, "--out a");
    assert_eq!((kept(&outcome), &outcome["failed"]), (vec![1, 2], &json!(1)));
    assert!(rows(&shell.path("a/points.csv"))[0]["reason"].contains("max_window"));
}

#[test]
fn points_are_ranked_and_their_front_is_found() {
    let shell = with(
        "vary.window = [10, 20, 30]\nvary.delay = ['10ms', '40ms']\nkeep = ['params.window >= 20']
        rank = 'max flow.one.goodput_bps'\nfront = ['min params.window', 'max totals.goodput_bps']",
    );
    let outcome = sweep(&shell, "--out a");
    assert_eq!(
        (kept(&outcome), &outcome["front"], &outcome["screened_out"]),
        (vec![4, 2, 5, 3], &json!([2, 4]), &json!(2))
    );
}

#[test]
fn a_factorial_design_gives_main_effects() {
    let outcome =
        sweep(&with("design = 'factorial'\nvary.window = [10, 20]\nvary.delay = ['10ms', '20ms']"), "--out a");
    // The four points carry 4, 2, 8 and 4 Mb/s.
    assert_near(outcome["effects"][0]["effect"].as_f64(), 3e6, 0.01);
    assert_near(outcome["effects"][1]["effect"].as_f64().map(|effect| -effect), 3e6, 0.01);
}

#[test]
fn a_fractional_design_and_a_sobol_sample_are_balanced() {
    let shell = with(
        "design = 'factorial'\nsamples = 8\nkeep = ['params.a + params.b >= 0']
        vary = { window = [1, 2], delay = ['5ms', '9ms'], a = [0, 1], b = [0, 1] }",
    );
    sweep(&shell, "--out a");
    let (points, highs) =
        (rows(&shell.path("a/points.csv")), [("window", "2"), ("delay", "9ms"), ("a", "1"), ("b", "1")]);
    for (one, other) in highs.iter().flat_map(|one| highs.iter().map(move |other| (one, other))) {
        let both = points.iter().filter(|point| point[one.0] == one.1 && point[other.0] == other.1).count();
        assert_eq!(both, if one == other { 4 } else { 2 });
    }
    let shell = with("design = 'sobol'\nsamples = 16\nvary.delay = { from = '1ms', to = '0.017s' }");
    let delay =
        |kept: &Value| kept["params"]["delay"].as_str().unwrap().trim_end_matches("ms").parse::<f64>().unwrap() as u32;
    let mut delays: Vec<_> = sweep(&shell, "--out a")["kept"].as_array().unwrap().iter().map(delay).collect();
    delays.sort_unstable();
    assert_eq!(delays, Vec::from_iter(1..=16));
}

#[test]
fn seeds_give_intervals_and_mark_close_verdicts() {
    // A stream of 8.32 Mb/s on the wire carries 8, and half of it is lost.
    let shell =
        with("vary.limit = ['3Mbps', '4Mbps', '5Mbps']\nseeds = 5\nkeep = ['totals.goodput_bps > params.limit']");
    let stream = "--set flow=[{from='a',to='b',rate='8.32Mbps'}] --set link.0.loss=0.5";
    assert_eq!(sweep(&shell, &format!("--out a --exhaustive {stream}"))["uncertain"], 1);
    let points = rows(&shell.path("a/points.csv"));
    assert_eq!([0, 1, 2].map(|point| &*points[point]["uncertain"]), ["0", "1", "0"]);
    assert_eq!(points[0]["confirm.totals.goodput_bps"], points[2]["confirm.totals.goodput_bps"]);
    assert!(points[0]["ci95.totals.goodput_bps"].parse::<f64>().unwrap() > 0.0);
}

#[test]
fn what_the_screen_cannot_judge_is_confirmed_with_a_warning() {
    let shell = with("vary.window = { from = 1, to = 30, steps = 30 }\nkeep = ['totals.packet_hops > 1e9']");
    let outcome = sweep(&shell, "--out a");
    assert!(outcome["confirmed"] == 30 && outcome["warnings"][0].as_str().unwrap().contains("screened without it"));
    let outcome = sweep(&shell, "--out b --set sweep.screen=fluid --set flow.0.size=1MB");
    assert!(outcome["confirmed"] == 30 && outcome["warnings"][0].as_str().unwrap().contains("cannot screen 30"));
}

#[test]
fn a_dry_run_counts_and_writes_nothing() {
    let shell = Shell::with(WINDOWS);
    let forecast = sweep(&shell, "--dry-run --out a");
    assert_eq!((&forecast["points"], &forecast["promising"]), (&json!(400), &json!(good_windows().len())));
    assert!(forecast["wall_s"].as_f64() < forecast["exhaustive_wall_s"].as_f64() && !shell.path("a").exists());
}

#[test]
fn a_bad_sweep_is_refused_before_anything_runs() {
    let deep = format!("keep = ['{}1 > 0']", "(".repeat(990));
    for (line, words) in [
        ("keep = ['flow.onne.goodput_bps > 1']", &["s.toml:10:15", "did you mean `one`"][..]),
        ("keep = ['totals.goodput > 1']", &["did you mean `goodput_bps`"]),
        (r#"keep = ["link[\"a>c\"].utilization > 1"]"#, &["s.toml:10:17", "did you mean `a>b`"]),
        ("keep = ['flow.one.fct_mean_s < 1s']", &["no completion times"]),
        ("keep = ['totals.goodput_bps']", &["expected a comparison"]),
        ("keep = ['1 > 0 and 2 > 1']", &["`0 and`"]),
        ("keep = ['(1 > 0']", &["expected `)`"]),
        (&deep, &["expected `)`"]),
        ("keep = ['1Mbsp > params.dely']", &["1Mbsp"]),
        ("keep = ['1 > params.dely']", &["did you mean `delay`"]),
        ("rank = 'params.delay'", &["`min` or `max`"]),
        ("screen = 'estimat'", &["did you mean `estimate`"]),
        ("vary.dealy = ['1ms']", &["no value refers", "did you mean `delay`"]),
        ("vary.delay = { from = '1ms', to = '1Mbps', steps = 2 }", &["unit"]),
        ("vary.delay = { from = '0ms', to = '1ms', steps = 2, scale = 'log' }", &["above zero"]),
        ("vary.delay = { from = '1ms', to = '2ms', steps = 9000000 }", &["limit of 10,000,000"]),
    ] {
        let shell = with(&format!("vary.window = [1, 2]\n{line}"));
        shell.run("sweep s.toml --out a").fails(2, words);
        assert!(!shell.path("a").exists());
    }
    Shell::with(WINDOWS).run("sweep s.toml --out a --set params.window=3").fails(2, &["varies this parameter"]);
}
