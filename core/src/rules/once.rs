use std::collections::HashSet;
use std::sync::Arc;

/// Lets a rule that was merged or layered twice run once.
#[derive(Default)]
pub(crate) struct Once(HashSet<usize>);

impl Once {
    pub(crate) fn is_first<T: ?Sized>(&mut self, rule: &Arc<T>) -> bool {
        self.0.insert(Arc::as_ptr(rule).addr())
    }

    pub(crate) fn has_seen<T: ?Sized>(&self, rule: &Arc<T>) -> bool {
        self.0.contains(&Arc::as_ptr(rule).addr())
    }
}
