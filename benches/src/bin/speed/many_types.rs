//! As many derived types as a large service has. Each is one more that a source could be.

macro_rules! repeat {
    ([] $item:item) => { const _: () = { $item }; };
    ([2 $($factors:tt)*] $item:item) => {
        repeat!([$($factors)*] $item);
        repeat!([$($factors)*] $item);
    };
    ([5 $($factors:tt)*] $item:item) => {
        repeat!([2 2 $($factors)*] $item);
        repeat!([$($factors)*] $item);
    };
}

repeat! {
    [2 2 2 5 5]
    #[derive(Debug, thiserror::Error, thisproblem::Problem)]
    #[error("Item {0} is gone.")]
    #[problem(status = 410)]
    struct Gone(u64);
}
