//! The dates and times that a source sees.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use crate::engine::Clock;

#[derive(Debug, thiserror::Error)]
#[error("SOURCE_DATE_EPOCH must be a number of seconds since 1970, but it is {0:?}")]
pub struct InvalidEpoch(String);

/// The time that reproducible builds use in place of the clock. An empty value counts as unset.
pub fn source_date_epoch() -> Result<Option<Timestamp>, InvalidEpoch> {
    let value = std::env::var_os("SOURCE_DATE_EPOCH").unwrap_or_default();
    let value = value.to_string_lossy();
    if value.trim().is_empty() {
        return Ok(None);
    }
    let seconds = value.trim().parse().ok();
    match seconds.and_then(|seconds| Timestamp::from_second(seconds).ok()) {
        Some(epoch) => Ok(Some(epoch)),
        None => Err(InvalidEpoch(value.into())),
    }
}

/// Reads the system clock once, so that all dates of a run agree.
#[derive(Debug, Clone, Default)]
pub struct RunClock {
    now: Option<DateTime>,
}

impl RunClock {
    /// Local time. Under `SOURCE_DATE_EPOCH` it is UTC, and no time is later than that value.
    pub fn time(&mut self, clock: Clock<'_>) -> DateTime {
        let modified = match clock {
            Clock::Now => None,
            Clock::Modified(path) => {
                let time = path.metadata().and_then(|metadata| metadata.modified());
                time.ok().and_then(|time| Timestamp::try_from(time).ok())
            }
        };
        // A build that is meant to be reproducible never sees the clock, even with a bad value.
        let epoch = source_date_epoch().unwrap_or(Some(Timestamp::UNIX_EPOCH));
        match (epoch, modified) {
            (Some(epoch), _) => {
                TimeZone::UTC.to_datetime(modified.map_or(epoch, |time| time.min(epoch)))
            }
            (None, Some(time)) => TimeZone::system().to_datetime(time),
            (None, None) => *self
                .now
                .get_or_insert_with(|| TimeZone::system().to_datetime(Timestamp::now())),
        }
    }
}
