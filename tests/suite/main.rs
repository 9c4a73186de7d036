//! The integration tests, as one binary so that they link once.

mod cases;
mod generated;
mod generator;
mod support;
