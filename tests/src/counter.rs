use std::sync::{Arc, Mutex};

use thisproblem::Pipeline;

/// What `on_failure` has heard, each as its status and outcome.
#[derive(Clone, Default)]
pub struct Counter(Arc<Mutex<Vec<String>>>);

impl Counter {
    pub fn pipeline(&self) -> Pipeline {
        let heard = self.0.clone();
        Pipeline::new().on_failure(move |it| {
            heard.lock().unwrap().push(format!("{} {}", it.status().as_u16(), it.outcome()));
        })
    }

    /// Since the last look.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}
