//! A provider's network, in ticks of time.
//!
//! A `domain` is a backbone router with all that hangs on it: its `fabric` of routers, and its `hosts`. Domains run
//! side by side for as long as the shortest link takes. Between such windows, one thread carries their packets across
//! the links, lets `users` start flows, and keeps the `ledger`, from which `measures` are written.

mod clock;
mod crew;
mod domain;
mod fabric;
mod flow;
mod hosts;
mod ledger;
mod measures;
mod packet;
mod plan;
mod queue;
mod routes;
mod settings;
mod tables;
mod trace;
mod users;

use std::time::Instant;

use netladder_model::{Mesonet, MesonetSummary, Network, Observer, Refusal, RunOptions, Summary, Time};

use self::clock::Tick;
use self::crew::Crew;
use self::domain::{Domain, Domains};
use self::ledger::{Ledger, Traffic};
use self::plan::Plan;
use self::tables::Tables;
use self::users::Users;

/// The longest window. A source that thinks for less than a window waits for the next.
const LONGEST_WINDOW: Tick = 4;

pub(crate) fn simulate(
    network: &Network,
    mesonet: &Mesonet,
    options: &RunOptions,
    observer: &mut dyn Observer,
) -> Result<Summary, Refusal> {
    let began = Instant::now();
    let plan = Plan::new(mesonet, network.seed, observer.wants_details())?;
    if plan.is_recorded {
        observer.text_file("ConfigurationSettingsFor", &settings::describe(&plan, network.seed));
    }
    let domains = (0..mesonet.tiers.backbone.len()).map(|number| Domain::new(&plan, number)).collect();
    let crew = Crew::new(domains, options.threads.map_or(1, usize::from));
    let mut run =
        Run { plan: &plan, users: Users::new(&plan), ledger: Ledger::new(&plan), tables: Tables::new(observer) };
    let setup_s = began.elapsed().as_secs_f64();
    let end = crew.work(|now, domains| run.between_windows(now, domains));

    let mut summary = Summary::new(Mesonet::ENGINE, network, Vec::new(), []);
    let figures = run.figures(&crew.domains());
    (summary.run.events, summary.run.threads, summary.run.setup_s) = (figures.router_visits, crew.threads(), setup_s);
    summary.mesonet = Some(figures);
    summary.warnings.extend(plan.warnings());
    if end < plan.clock.end {
        summary.mark_partial(Time::ZERO, plan.clock.time(end));
    }
    Ok(summary)
}

struct Run<'a> {
    plan: &'a Plan<'a>,
    users: Users<'a>,
    ledger: Ledger<'a>,
    tables: Tables<'a>,
}

impl Run<'_> {
    /// Does all that joins the domains, and returns the end of the next window, if there is one.
    fn between_windows(&mut self, now: Tick, domains: &mut Domains) -> Option<Tick> {
        let clock = &self.plan.clock;
        domain::exchange(domains);
        self.take_news(domains);
        let is_due = now > 0 && now.is_multiple_of(clock.interval);
        let is_over = now == clock.end || self.is_interrupted(now);
        if self.plan.is_recorded {
            let interval = u64::from(now / clock.interval);
            if is_due {
                let sample = self.ledger.close_interval(domains);
                measures::write_interval(&mut self.tables, self.plan, interval, &sample);
            }
            if is_over || (is_due && interval.is_multiple_of(self.plan.mesonet.buffered_intervals)) {
                measures::write_totals(&mut self.tables, interval, &self.ledger, &Traffic::of(self.plan, domains));
            }
        }
        if is_over {
            return None;
        }
        let window = self.plan.routes.lookahead.min(LONGEST_WINDOW);
        let until = (now + window).min((now + 1).next_multiple_of(clock.interval));
        while let Some(transfer) = self.users.next_transfer(now, until, &mut self.ledger) {
            domain::open(self.plan, domains, transfer);
        }
        Some(until)
    }

    fn take_news(&mut self, domains: &mut Domains) {
        for number in 0..domains.len() {
            while let Some(notice) = domains[number].hosts.notices.pop() {
                self.ledger.note(&notice);
                if notice.is_last() {
                    self.users.release(&notice.transfer, notice.at);
                    domains[self.plan.domain_of(notice.transfer.to)].hosts.release_receiver(notice.receiver_slot);
                }
            }
            domains[number].hosts.trace.write(&mut self.tables);
        }
    }

    fn is_interrupted(&mut self, now: Tick) -> bool {
        // Once in several windows, since an observer may read the clock.
        now % (4 * LONGEST_WINDOW) < self.plan.routes.lookahead
            && self.tables.observer.progress(f64::from(now) / f64::from(self.plan.clock.end)).is_break()
    }

    fn figures(&self, domains: &Domains) -> MesonetSummary {
        let traffic = Traffic::of(self.plan, domains);
        let mut figures = MesonetSummary::new(self.plan.mesonet, self.ledger.class_summaries());
        (figures.data_packets_in, figures.data_packets_out) = (traffic.data_in, traffic.data_out);
        figures.data_packets_dropped = traffic.routers.iter().map(|router| router.dropped_data).sum();
        figures.data_packets_in_flight = domains.iter().map(|domain| domain.fabric.data_in_flight()).sum();
        figures.router_visits = traffic.routers.iter().map(|router| router.forwarded).sum();
        figures
    }
}
