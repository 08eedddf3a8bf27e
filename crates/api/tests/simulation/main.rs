//! Listeners on several devices use the real API, engine and ledger, while all else fails at times.
//!
//! A seed fixes every fault and the order in which requests overlap. `scripts/simulate.sh` makes a
//! long run.
//!
//! - `track`, `bundles`: a small catalog, and several builds of it.
//! - `device`: sends requests, and remembers what it asked for.
//! - `world`, `host`: the services around the API, with their faults.
//! - `outcome`: a reply, with what happened behind it.
//! - `guarantees`, `window`: the checks on each reply.
//! - `coverage`: counts the cases that a run has met.

mod bundles;
mod coverage;
mod device;
mod guarantees;
mod host;
mod outcome;
mod track;
mod window;
mod world;

use bundles::Bundle;
use coverage::Coverage;
use device::{ApiRequest, Device};
use fastrand::Rng;
use guarantees::Violation;
use outcome::Outcome;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use window::HistoryWindow;
use world::World;

const BATCHES_PER_SEED: usize = 5000;
const LISTENERS: usize = 3;
const DEVICES: usize = 3 * LISTENERS;
/// At one step in this many, a device is drawn afresh. That is how requests come to overlap.
const SWITCH_ODDS: u8 = 3;
/// One reply in this many never reaches its device.
const LOST_REPLY_ODDS: u8 = 12;

struct InFlight<'a> {
    body: String,
    outcome: Pin<Box<dyn Future<Output = Outcome<'a>> + 'a>>,
}

impl<'a> InFlight<'a> {
    fn send(world: &'a World<'a>, request: ApiRequest) -> Self {
        Self {
            body: request.body.clone(),
            outcome: Box::pin(host::serve(world, request)),
        }
    }

    /// Runs the request until it next waits for a service.
    fn advance(&mut self) -> Poll<Outcome<'a>> {
        let mut context = Context::from_waker(Waker::noop());
        self.outcome.as_mut().poll(&mut context)
    }
}

fn simulate(bundles: &[Bundle], seed: u64, coverage: &mut Coverage) {
    let world = World::new(bundles, seed);
    let mut random = Rng::with_seed(!seed);
    let mut windows: [HistoryWindow; LISTENERS] = Default::default();
    let mut devices: [Device; DEVICES] =
        std::array::from_fn(|index| Device::new(format!("u{}", index % LISTENERS)));
    let mut in_flight: [Option<InFlight>; DEVICES] = Default::default();

    let first_batch = coverage.batches;
    let mut active = 0;
    while coverage.batches < first_batch + BATCHES_PER_SEED {
        let published = world.tick();
        coverage.count_if("new bundles", published);
        if random.u8(..SWITCH_ODDS) == 0 {
            active = random.usize(..DEVICES);
        }
        let device = &mut devices[active];
        let request = in_flight[active]
            .get_or_insert_with(|| InFlight::send(&world, device.request(&mut random)));
        let Poll::Ready(outcome) = request.advance() else {
            continue;
        };

        let window = &mut windows[active % LISTENERS];
        if let Err(Violation(violation)) = guarantees::check(&outcome, device, window, coverage) {
            let batch = coverage.batches - first_batch;
            let body = &request.body;
            panic!("seed {seed}, batch {batch}: {violation}\nasked {body}\n{outcome}");
        }

        let is_lost = random.u8(..LOST_REPLY_ODDS) == 0;
        coverage.count_if("lost replies", is_lost);
        if is_lost {
            device.lost_batches.push(outcome.tracks());
        } else {
            device.receive(&outcome);
        }
        in_flight[active] = None;
    }
}

fn setting(name: &str, default: u64) -> u64 {
    let Ok(text) = std::env::var(name) else {
        return default;
    };
    text.parse()
        .unwrap_or_else(|cause| panic!("{name}: {cause}"))
}

#[test]
fn hard_limits_always_hold_and_songs_repeat_only_where_degraded_says_so() {
    let first_seed = setting("SONGRADIO_SEED", 1);
    let batches = setting("SONGRADIO_BATCHES", 15_000);
    let seeds = batches.div_ceil(BATCHES_PER_SEED as u64);

    let bundles = bundles::build_all();
    let mut coverage = Coverage::default();
    for seed in first_seed..first_seed + seeds {
        simulate(&bundles, seed, &mut coverage);
        eprintln!("{} batches", coverage.batches);
    }
    eprintln!("{:#?}", coverage.cases);

    // A run in which any of these never happened has not tested it.
    assert_eq!(coverage.unseen_cases(), Vec::<&str>::new());
}
