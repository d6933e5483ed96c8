//! A count of steps, which may have a fraction.

use std::str::FromStr;

use serde::{Deserialize, Serialize, Serializer};

use crate::limits::MAX_STEPS;

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Deserialize)]
#[serde(try_from = "f64")]
pub(crate) struct Steps(f64);

#[derive(Debug, thiserror::Error)]
pub(crate) enum StepsError {
    #[error("a count of steps must be a number, 0 or more")]
    NoCount,
    #[error("{0} steps are past the limit of {MAX_STEPS}")]
    TooMany(f64),
}

impl Steps {
    /// To nine decimals, so that thirty tenths are three.
    pub fn new(count: f64) -> Self {
        Self(count.trunc() + (count.fract() * 1e9).round() / 1e9)
    }

    pub fn checked(self) -> Result<Self, StepsError> {
        match self.0 {
            count if count > MAX_STEPS as f64 => Err(StepsError::TooMany(count)),
            0.0.. => Ok(self),
            _ => Err(StepsError::NoCount),
        }
    }

    pub fn count(self) -> f64 {
        self.0
    }

    /// How many steps must be taken to reach it.
    pub fn taken(self) -> usize {
        self.0.ceil() as usize
    }

    /// How far into this step it is, if it lies within it.
    pub fn share_of(self, step: usize) -> Option<f32> {
        (self.taken() == step && self.0.fract() > 0.0).then(|| self.0.fract() as f32)
    }
}

impl From<usize> for Steps {
    fn from(count: usize) -> Self {
        Self(count as f64)
    }
}

/// The limit is left to the run, whose error a page can show.
impl TryFrom<f64> for Steps {
    type Error = StepsError;

    fn try_from(count: f64) -> Result<Self, StepsError> {
        if count >= 0.0 { Ok(Self::new(count)) } else { Err(StepsError::NoCount) }
    }
}

impl FromStr for Steps {
    type Err = StepsError;

    fn from_str(text: &str) -> Result<Self, StepsError> {
        Self::new(text.parse().map_err(|_| StepsError::NoCount)?).checked()
    }
}

/// A whole count is written with no point.
impl Serialize for Steps {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if self.0.fract() == 0.0 {
            out.serialize_u64(self.0 as u64)
        } else {
            out.serialize_f64(self.0)
        }
    }
}
