//! Times pieces of work against each other.

use std::time::{Duration, Instant};

const ROUNDS: usize = 1001;
/// Far less than a time slice, so that on a busy machine most batches are not interrupted.
const BATCH: Duration = Duration::from_micros(250);

pub struct Timing {
    pub nanoseconds: f64,
    /// To the first piece of work, within each round.
    pub ratio: f64,
}

/// Runs a batch of each in turn, many times, so that the machine's moods hit all alike. Gives
/// medians.
pub fn interleaved(works: &mut [&mut dyn FnMut()]) -> Vec<Timing> {
    interleaved_for(ROUNDS, works)
}

/// With fewer rounds, for work that is slow.
pub fn interleaved_for(rounds: usize, works: &mut [&mut dyn FnMut()]) -> Vec<Timing> {
    let mut sizes = vec![1_u32; works.len()];
    for (work, size) in works.iter_mut().zip(&mut sizes) {
        while (0..3).any(|_| time(*work, *size) < BATCH) {
            *size *= 2;
        }
    }
    let rounds: Vec<Vec<f64>> = (0..rounds)
        .map(|_| {
            let batches = works.iter_mut().zip(&sizes);
            batches
                .map(|(work, size)| time(*work, *size).as_nanos() as f64 / f64::from(*size))
                .collect()
        })
        .collect();
    let timing = |index: usize| Timing {
        nanoseconds: median(rounds.iter().map(|round| round[index])),
        ratio: median(rounds.iter().map(|round| round[index] / round[0])),
    };
    (0..works.len()).map(timing).collect()
}

fn time(work: &mut dyn FnMut(), times: u32) -> Duration {
    let start = Instant::now();
    (0..times).for_each(|_| work());
    start.elapsed()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
