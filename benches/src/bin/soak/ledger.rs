//! Counts the log events of each request, in memory that is taken before the run.

use std::fmt::Debug;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

use tracing::field::{Field, Visit};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::Outcome;
use crate::client::plan;

const PATIENCE: Duration = Duration::from_secs(30);

/// For each request, the sum of its events' statuses. The last slot takes events of no request.
#[derive(Clone, Copy)]
pub struct Ledger(&'static [AtomicU32]);

impl Ledger {
    pub fn install(requests: usize) -> Outcome<Self> {
        let ledger = Self((0..=requests).map(|_| AtomicU32::new(0)).collect::<Vec<_>>().leak());
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(ledger))?;
        Ok(ledger)
    }

    /// Waits until each of the first requests has exactly its own event.
    pub fn settle(self, requests: usize) -> Outcome<()> {
        let start = Instant::now();
        let expected = |number| Some(plan(number).2.into()).filter(|it| *it != 200).unwrap_or(0);
        while let Some(number) = (0..requests).find(|&it| self.0[it].load(Relaxed) != expected(it))
        {
            if start.elapsed() > PATIENCE {
                return Err(format!("request {number} was logged as {:?}", self.0[number]).into());
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        // The server needs a moment to free the connections that just closed.
        std::thread::sleep(Duration::from_millis(100));
        match self.0[self.0.len() - 1].load(Relaxed) {
            0 => Ok(()),
            _ => Err("an event has the trace id of no request".into()),
        }
    }

    pub fn events(self) -> usize {
        self.0.iter().filter(|slot| slot.load(Relaxed) > 0).count()
    }
}

impl<S: tracing::Subscriber> Layer<S> for Ledger {
    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        if event.metadata().target() == "thisproblem" {
            let mut fields = Fields { number: usize::MAX, status: 1 };
            event.record(&mut fields);
            self.0[fields.number.min(self.0.len() - 1)].fetch_add(fields.status, Relaxed);
        }
    }
}

struct Fields {
    number: usize,
    status: u32,
}

impl Visit for Fields {
    fn record_u64(&mut self, _: &Field, status: u64) {
        self.status = status as u32;
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        if let ("trace_id", Ok(id @ 1..)) = (field.name(), usize::from_str_radix(value, 16)) {
            self.number = id - 1;
        }
    }

    fn record_debug(&mut self, _: &Field, _: &dyn Debug) {}
}

static ARRIVED: (Mutex<Vec<usize>>, Condvar) = (Mutex::new(Vec::new()), Condvar::new());

/// A request counts as dropped only once its handler has started.
pub fn arrive(number: usize) {
    if let Ok(mut arrived) = ARRIVED.0.lock() {
        arrived.push(number);
        ARRIVED.1.notify_all();
    }
}

pub fn await_arrival(number: usize) -> Outcome<()> {
    let arrived = ARRIVED.0.lock().map_err(|_| "a thread panicked")?;
    let waited = ARRIVED.1.wait_timeout_while(arrived, PATIENCE, |it| !it.contains(&number));
    let (mut arrived, wait) = waited.map_err(|_| "a thread panicked")?;
    arrived.retain(|other| *other != number);
    if wait.timed_out() { Err("its handler never started".into()) } else { Ok(()) }
}
