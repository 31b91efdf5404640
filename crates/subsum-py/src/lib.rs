//! `subsum._native`: converts Python objects, calls the library and converts the results back.
//!
//! Signatures, defaults and documentation are in `python/subsum`, the only caller.

mod call;
mod certificate;
mod column;
mod decimal;
mod domain;
mod items;
mod listing;
mod request;
mod sets;
mod solve;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        certificate::{Certificate, find_certified, sums_certified},
        items::Items,
        listing::{Ranges, Values},
        sets::Sums,
        solve::{Matches, count, count_each, find, validate},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python<'_>, args: Vec<OsString>) -> u8 {
        let exit = py.detach(|| subsum_cli::run(args));
        // Rust's runtime would do this on leaving `main`.
        _ = std::io::stdout().flush();
        exit
    }
}
