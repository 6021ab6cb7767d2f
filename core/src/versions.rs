//! Code that is written once, and compiled for each version of a crate that a feature turns on.

/// Runs the block for each version, in which the crate has its usual name.
macro_rules! for_each_version {
    (reqwest, $block:tt) => {
        for_each_version!(reqwest, "reqwest", reqwest_0_12, "reqwest-0_12", $block)
    };
    (sqlx, $block:tt) => {
        for_each_version!(sqlx, "sqlx", sqlx_0_8, "sqlx-0_8", $block)
    };
    (utoipa, $block:tt) => {
        for_each_version!(utoipa, "utoipa", utoipa_5, "utoipa-5", $block)
    };
    (validator, $block:tt) => {
        for_each_version!(validator, "validator", validator_0_20, "validator-0_20", $block)
    };
    ($name:ident, $feature:literal, $older:ident, $older_feature:literal, { $($code:tt)* }) => {{
        #[cfg(feature = $feature)]
        {
            $($code)*
        }
        #[cfg(feature = $older_feature)]
        {
            use $older as $name;
            $($code)*
        }
    }};
}

pub(crate) use for_each_version;
