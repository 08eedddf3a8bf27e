//! Listeners on several devices, against the real API, engine and ledger, in a world where everything else goes wrong.
//!
//! A seed fixes every fault and the order in which requests overlap. `scripts/simulate.sh` makes a long run.

mod device;
mod music;
mod promises;
mod world;

use device::{Device, Sent};
use music::Edition;
use promises::{Tally, Window};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use world::{Answer, World};

const BATCHES_A_SEED: usize = 5000;
const LISTENERS: usize = 3;
const DEVICES: usize = 3 * LISTENERS;

type Pending<'a> = Pin<Box<dyn Future<Output = Answer<'a>> + 'a>>;

fn run(editions: &[Edition], seed: u64, tally: &mut Tally) {
    let (world, goal) = (World::new(editions, seed), tally.batches + BATCHES_A_SEED);
    let mut random = fastrand::Rng::with_seed(!seed);
    let mut windows: [Window; LISTENERS] = Default::default();
    let mut devices: [Device; DEVICES] =
        std::array::from_fn(|at| Device::new(format!("u{}", at % LISTENERS)));
    let mut in_flight: [Option<(Sent, Pending)>; DEVICES] = Default::default();
    let mut at = 0;
    while tally.batches < goal {
        tally.count_if("new bundles", world.tick());
        at = if random.u8(..3) == 0 {
            random.usize(..DEVICES)
        } else {
            at
        };
        let (sent, answer) = in_flight[at].get_or_insert_with(|| {
            let sent = devices[at].request(&mut random);
            (sent.clone(), Box::pin(world.serve(sent.path, sent.body)))
        });
        let Poll::Ready(answer) = answer
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
        else {
            continue;
        };
        let lost = random.u8(..12) == 0;
        tally.count_if("lost replies", lost);
        let checked = promises::check(
            &answer,
            &mut devices[at],
            &mut windows[at % LISTENERS],
            lost,
            tally,
        );
        if let Err(broken) = checked {
            panic!(
                "seed {seed}, batch {}: {broken}\nasked {}\n{answer}",
                tally.batches + BATCHES_A_SEED - goal,
                sent.body
            );
        }
        in_flight[at] = None;
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |number| {
        number
            .parse()
            .unwrap_or_else(|cause| panic!("{name}: {cause}"))
    })
}

#[test]
fn hard_limits_never_bend_and_songs_repeat_only_where_degraded_says_so() {
    let (first, batches) = (
        setting("SONGRADIO_SEED", 1),
        setting("SONGRADIO_BATCHES", 15_000),
    );
    let (editions, mut tally) = (music::editions(), Tally::default());
    for seed in first..first + batches.div_ceil(BATCHES_A_SEED as u64) {
        run(&editions, seed, &mut tally);
        eprintln!("{} batches", tally.batches);
    }
    eprintln!("{:#?}", tally.cases);
    // A run in which any of these never happened has not tested it.
    let unseen: Vec<_> = tally
        .cases
        .iter()
        .filter(|(_, count)| **count == 0)
        .collect();
    assert!(unseen.is_empty(), "{unseen:?}");
}
