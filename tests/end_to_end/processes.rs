//! Runs by several processes: threads that stand for them, a launcher's variables, and `mpirun` itself.

use std::fs;
use std::path::{Path, PathBuf};

use netladder::{Error, RunCost, RunOptions, Scenario, Summary, Synchronization, run_across};
use netladder_kernel::mock_processes;

use crate::support::{Ended, Shell, one_link};

const FILES: [&str; 6] =
    ["scenario.toml", "flows.csv", "links.csv", "series/groups.csv", "series/flows.csv", "series/links.csv"];
const SHORTER: [&str; 2] = ["duration=2s", "warmup=0.5s"];

fn reference_cases() -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("reference")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "toml")).collect()
}

fn bytes(mut summary: Summary) -> String {
    summary.run = RunCost::default();
    netladder::json(&summary)
}

fn small() -> Scenario {
    one_link("2s", "rate = '10Mbps', delay = '10ms'", &["count = 2", "arrivals = '20/s', size = '10kB'"])
}

/// What each of `count` processes gets, given the scenario of each rank.
fn on_mocks(
    count: usize,
    options: &RunOptions,
    scenario: impl Fn(usize) -> Scenario + Sync,
) -> Vec<Result<Option<Summary>, Error>> {
    mock_processes(count, |processes| run_across(processes, Ok(scenario(processes.rank())), options, &mut ()))
}

/// The one error that all three processes have.
fn common_error(options: &RunOptions, scenario: impl Fn(usize) -> Scenario + Sync) -> Error {
    let errors: Vec<_> = on_mocks(3, options, scenario).into_iter().map(Result::unwrap_err).collect();
    assert!(errors.iter().all(|error| *error == errors[0]), "{errors:?}");
    errors[0].clone()
}

#[test]
fn the_reference_cases_are_the_same_in_three_processes() {
    let mut compared = 0;
    for path in reference_cases() {
        let scenario = |_| SHORTER.into_iter().fold(Scenario::file(&path), Scenario::set);
        let Ok(alone) = scenario(0).run(&RunOptions::default()) else { continue };
        let shared = on_mocks(3, &RunOptions::default(), scenario).swap_remove(0).unwrap().unwrap();
        assert_eq!(bytes(shared), bytes(alone), "{path:?}");
        compared += 1;
    }
    assert!(compared > 25, "only {compared} cases ran");
}

#[test]
fn the_first_process_alone_has_the_summary_and_writes_the_folder() {
    let (shell, mut options) = (Shell::new(), RunOptions::default());
    options.out = Some(shell.path("one"));
    small().run(&options).unwrap();
    options.out = Some(shell.path("three"));
    // As with standard input, only the first has the text.
    let outcomes = on_mocks(3, &options, |rank| if rank == 0 { small() } else { Scenario::text("test", "") });
    let [Ok(Some(first)), Ok(None), Ok(None)] = &outcomes[..] else { panic!("{outcomes:?}") };
    assert_eq!((first.run.processes, first.run.threads), (3, 3));
    for file in FILES {
        assert_eq!(shell.read(&format!("three/{file}")), shell.read(&format!("one/{file}")), "{file}");
    }
}

#[test]
fn a_stream_over_a_cut_link_sends_half_of_its_events_across() {
    // Each datagram is a timer at its source and an arrival at its sink.
    let stream = || one_link("10s", "rate = '10Mbps', delay = '1ms'", &["rate = '5Mbps'"]);
    let on_threads = |threads: usize| {
        let mut options = RunOptions::default();
        options.threads = threads.try_into().ok();
        stream().run(&options).unwrap().run.crossing_ratio
    };
    let in_processes = on_mocks(2, &RunOptions::default(), |_| stream()).swap_remove(0).unwrap().unwrap();
    assert_eq!(on_threads(1), Some(0.0));
    crate::support::assert_near(on_threads(2), 0.5, 0.001);
    assert_eq!(in_processes.run.crossing_ratio, on_threads(2));
}

#[test]
fn a_failure_in_any_process_is_the_error_of_all() {
    let (shell, mut options) = (Shell::new(), RunOptions::default());
    let file = |name| Scenario::file(shell.path(name));
    let error = common_error(&options, |rank| file(if rank == 2 { "absent.toml" } else { "s.toml" }));
    assert!(matches!(&error, Error::Input(text) if text.contains("rank 2") && text.contains("absent")), "{error}");

    let error = common_error(&options, |rank| small().seed(rank as u64));
    assert!(matches!(&error, Error::Input(text) if text.contains("different scenarios")), "{error}");

    options.sync = Synchronization::Optimistic;
    let error = common_error(&options, |_| small());
    assert!(matches!(&error, Error::Unsupported(text) if text.contains("--sync optimistic")), "{error}");

    options = RunOptions::default();
    options.out = Some(shell.path("s.toml/folder"));
    assert_eq!(common_error(&options, |_| small()), small().run(&options).unwrap_err());
}

#[test]
fn another_engine_runs_in_the_first_process() {
    let mut options = RunOptions::default();
    options.engine = Some("estimate".into());
    let outcomes = on_mocks(2, &options, |_| small());
    let [Ok(Some(first)), Ok(None)] = &outcomes[..] else { panic!("{outcomes:?}") };
    assert_eq!((first.engine.as_str(), first.run.processes), ("estimate", 1));
}

#[test]
fn a_launcher_never_has_a_command_done_twice() {
    let shell = Shell::new();
    let launched = |rank: &str, count: &str, more: &[(&str, &str)], arguments: &str| -> Ended {
        let mut command = shell.command(arguments);
        command.envs([("OMPI_COMM_WORLD_RANK", rank), ("OMPI_COMM_WORLD_SIZE", count)]).envs(more.iter().copied());
        command.output().unwrap().into()
    };
    for arguments in ["check s.toml", "--help", "run --nonsense"] {
        let second = launched("1", "2", &[], arguments);
        assert_eq!((second.status, second.stdout + &second.stderr), (Some(0), String::new()));
    }
    if cfg!(feature = "mpi") {
        assert_eq!(launched("0", "2", &[], "check s.toml").ok(), shell.run("check s.toml").ok());
    } else {
        launched("0", "2", &[], "run s.toml").fails(2, &["no MPI", "--features mpi"]);
    }
    let answer = shell.run("run s.toml --json").answer();
    assert_eq!(launched("0", "1", &[], "run s.toml --json").answer(), answer);
    assert_eq!(launched("1", "2", &[("NETLADDER_ALONE", "1")], "run s.toml --json").answer(), answer);
}

#[cfg(feature = "mpi")]
mod mpirun {
    use std::process::Command;

    use super::*;

    /// On this machine alone, however few its cores, and without the launcher's own messages.
    const OPTIONS: &str = "--quiet --oversubscribe --allow-run-as-root --bind-to none --timeout 120 \
        --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1";

    /// Starts so many processes with each list of arguments. Standard input is `s.toml`.
    fn mpirun(shell: &Shell, programs: &[(usize, &str)]) -> Ended {
        let mut command = Command::new("mpirun");
        command.args(OPTIONS.split_whitespace()).current_dir(shell.path(""));
        for (place, (count, arguments)) in programs.iter().enumerate() {
            command.args((place > 0).then_some(":")).args(["-n", &count.to_string(), env!("CARGO_BIN_EXE_netladder")]);
            command.args(arguments.split_whitespace());
        }
        command.stdin(fs::File::open(shell.path("s.toml")).unwrap());
        command.output().expect("`mpirun` is installed; on Debian, from openmpi-bin").into()
    }

    #[test]
    fn the_reference_cases_are_the_same_in_two_and_three_processes() {
        let arguments = format!("run s.toml --json --set {}", SHORTER.join(" --set "));
        let mut compared = 0;
        for path in reference_cases() {
            let shell = Shell::with(&fs::read_to_string(&path).unwrap());
            let alone = shell.run(&arguments);
            if alone.status == Some(0) {
                let alone = alone.answer();
                for count in [2, 3] {
                    assert_eq!(mpirun(&shell, &[(count, &arguments)]).answer(), alone, "{path:?} in {count}");
                }
                compared += 1;
            }
        }
        assert!(compared > 25, "only {compared} cases ran");
    }

    #[test]
    fn threads_work_within_processes_on_standard_input_and_the_first_writes() {
        let shell = Shell::with(include_str!("../../bench/tree-4.toml"));
        let alone = shell.run("run s.toml --json --set duration=3s --out one").answer();
        let mut shared = mpirun(&shell, &[(2, "run - --json --set duration=3s --threads 2 --out two")]).json();
        let cost = shared["run"].take();
        assert_eq!(shared, alone);
        assert!(cost["processes"] == 2 && cost["threads"] == 4, "{cost}");
        for file in FILES {
            assert_eq!(shell.read(&format!("two/{file}")), shell.read(&format!("one/{file}")), "{file}");
        }
    }

    #[test]
    fn a_failure_ends_all_with_one_message_and_its_status() {
        let shell = Shell::new();
        for (programs, word) in [
            (&[(3, "run s.toml --set duration=soon")][..], "soon"),
            (&[(3, "run s.toml --nonsense")], "--nonsense"),
            (&[(2, "run s.toml --sync optimistic")], "--sync optimistic"),
            (&[(2, "run s.toml"), (1, "run absent.toml")], "rank 2"),
        ] {
            let ended = mpirun(&shell, programs);
            assert_eq!(ended.stderr.matches("error:").count(), 1, "{}", ended.stderr);
            ended.fails(2, &[word]);
        }
        let alone = shell.run("run s.toml --out s.toml/folder");
        mpirun(&shell, &[(2, "run s.toml --out s.toml/folder")]).fails(alone.status.unwrap(), &[&alone.stderr]);
    }

    #[test]
    fn other_engines_and_commands_answer_once() {
        let shell = Shell::new();
        let estimate = "run s.toml --json --engine estimate";
        assert_eq!(mpirun(&shell, &[(2, estimate)]).answer(), shell.run(estimate).answer());
        assert_eq!(mpirun(&shell, &[(2, "example")]).ok(), shell.run("example").ok());
    }
}
