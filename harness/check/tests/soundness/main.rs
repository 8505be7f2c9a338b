//! Each checker on seeded certificates, sound and corrupted, against a truth that is found here by
//! the plainest means.

mod drat;
mod first_order;
mod lrat;
mod models;
mod oracle;
mod smt;
mod witnesses;
