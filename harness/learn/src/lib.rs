//! Learning a portfolio from stored runs. Nothing here is supported outside satderby.
//!
//! Each module uses only those before it:
//!
//! | Module | Job |
//! | --- | --- |
//! | `features` | the features of the instances: from their files, or from a table |
//! | `scenario` | the engines' times beside those features |
//! | `folds` | which instances are held back together |
//! | `forest`, `fit` | a model from some instances, with the settings that suit them |
//! | `validation` | what such models cost on the instances that they did not see |
//! | `findings`, `outputs` | that in words, and as files |
//! | `aslib` | a scenario for other selectors |

mod aslib;
mod features;
mod findings;
mod fit;
mod folds;
mod forest;
mod outputs;
mod scenario;
#[cfg(test)]
mod testing;
mod validation;

#[doc(hidden)]
pub use {
    aslib::{FOLDS as ASLIB_FOLDS, export_aslib},
    features::{FeatureTable, describe, write_features},
    folds::Folding,
    scenario::Scenario,
    validation::Validation,
};

/// A file's name and its content.
#[doc(hidden)]
pub type File = (&'static str, Vec<u8>);
