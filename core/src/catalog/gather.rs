/// `collect` for a B-tree, whose own `FromIterator` compiles a whole sort for each kind of iterator.
pub(super) fn gather<C: Default + Extend<T>, T>(items: impl IntoIterator<Item = T>) -> C {
    let mut all = C::default();
    all.extend(items);
    all
}
