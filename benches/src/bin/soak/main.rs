//! Mixed requests over loopback, each one checked: `soak [requests]`, a million by default.

mod client;
mod ledger;
mod server;

use std::error::Error;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use peak_alloc::PeakAlloc;

use self::client::Client;
use self::ledger::Ledger;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

const CONNECTIONS: usize = 8;
const STAGES: usize = 10;
const TIME_LIMIT: Duration = Duration::from_secs(900);
/// Of a million requests, a leak of one byte each would be over three times this.
const GROWTH_LIMIT: usize = 256 << 10;
const SECRET: &str = "planted-secret";

fn main() -> Outcome<()> {
    let total: usize = std::env::args().nth(1).map_or(Ok(1_000_000), |count| count.parse())?;
    let ledger = Ledger::install(total)?;
    let address = server::start()?;
    let start = Instant::now();

    let mut heap = Vec::with_capacity(STAGES);
    for stage in 0..STAGES {
        let (next, end) = (AtomicUsize::new(total * stage / STAGES), total * (stage + 1) / STAGES);
        let work = || -> Outcome<()> {
            let mut client = Client::connect(address)?;
            loop {
                match next.fetch_add(1, Ordering::Relaxed) {
                    number if number >= end => return Ok(()),
                    _ if start.elapsed() > TIME_LIMIT => {
                        return Err("the time limit has passed".into());
                    }
                    number => {
                        client.check(number).map_err(|why| format!("request {number}: {why}"))?
                    }
                }
            }
        };
        thread::scope(|scope| {
            let workers: Vec<_> = (0..CONNECTIONS).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(|it| it.join().map_err(|_| "a client panicked")?)
        })?;
        ledger.settle(end)?;
        heap.push(HEAP.current_usage());
    }

    let kibibytes: Vec<usize> = heap.iter().map(|bytes| bytes >> 10).collect();
    println!(
        "{total} requests in {:.0?}; {} failures, each logged once",
        start.elapsed(),
        ledger.events()
    );
    println!("heap after each tenth, in KiB: {kibibytes:?}");
    if heap[STAGES - 1] > heap[0] + GROWTH_LIMIT {
        return Err("the heap grew".into());
    }
    Ok(())
}
