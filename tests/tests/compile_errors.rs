//! The snapshots are for rustc 1.95. To renew them, set `TRYBUILD=overwrite`, and read each.

#[test]
fn mistakes_say_the_remedy() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
