//! A sweep's finished work, on disk. A finished shard's checkpoint is also what `merge` reads.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use automata_core::format::envelope::Envelope;
use automata_gen::STREAM_VERSION;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::done::Done;
use super::{Folder, Point, Shard, Tally, folder};
use crate::Error;
use crate::error::require;

/// The version also covers what a unit is: changing how an experiment splits its work needs a new one.
const ENVELOPE: Envelope = Envelope { name: "checkpoint", magic: *b"\x89moore\x1aC", version: 1 };

/// Saves are spaced at 200 times what the last one took, within these limits.
const INTERVAL: Range<Duration> = Duration::from_millis(250)..Duration::from_secs(8);

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    stream_version: u32,
    /// The settings are JSON, so that later releases can add to them.
    settings: &'a str,
    shard: Option<Shard>,
    points: Vec<PointWork>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct PointWork {
    /// Positions among the shard's units.
    pub(super) done: Done,
    tally: Tally,
}

/// Which run a checkpoint belongs to. Its settings are only ever compared.
#[derive(Clone, Copy)]
pub(crate) struct Identity<'a> {
    pub(crate) name: &'a str,
    pub(crate) settings: &'a Value,
    /// Names any settings for a message.
    pub(crate) describe: fn(&Value) -> String,
    /// See [`Work::added_points`](super::Work::added_points).
    pub(crate) added_points: usize,
}

#[derive(Debug)]
pub(crate) struct Checkpoint {
    pub(crate) path: PathBuf,
    pub(crate) settings: Value,
    shard: Option<Shard>,
    pub(super) points: Vec<PointWork>,
    /// When the next save should be.
    pub(super) due: Instant,
    unsaved: bool,
}

impl Checkpoint {
    pub(crate) fn is_shard_name(name: &str) -> bool {
        name.contains(".shard-") && name.ends_with(".checkpoint")
    }

    /// This run's checkpoint in the folder; an empty one if there is none, or on `restart`.
    pub(crate) fn open(
        folder: &Folder,
        Identity { name, settings, describe, added_points }: Identity<'_>,
        shard: Option<Shard>,
        points: &[Point],
        restart: bool,
    ) -> Result<Self, Error> {
        let part = shard
            .map_or(String::new(), |shard| format!(".shard-{}-of-{}", shard.index, shard.count));
        let path = folder.file(&format!("{name}{part}.checkpoint"));
        if restart || !path.try_exists().map_err(Error::at(&path))? {
            let points = vec![PointWork::default(); points.len()];
            return Ok(Self {
                path,
                settings: settings.clone(),
                shard,
                points,
                due: Instant::now() + INTERVAL.start,
                unsaved: true,
            });
        }
        const ADVICE: &str = "choose another folder with --out, or discard it with --restart";
        let mut found =
            Self::read(&path).map_err(|error| Error::new(format_args!("{error}; {ADVICE}")))?;
        if found.point_count() + added_points == points.len() {
            found.points.resize(points.len(), PointWork::default());
        }
        let name = path.display();
        let command = describe(&found.settings);
        require!(
            (&found.settings, found.shard) == (settings, shard),
            "{name}: this checkpoint is from other settings, `{command}`; resume that run, \
             {ADVICE}"
        );
        require!(
            found.fits(points),
            "{name}: this checkpoint is damaged: its work does not fit its settings; {ADVICE}"
        );
        Ok(found)
    }

    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let bytes = std::fs::read(path).map_err(Error::at(path))?;
        let Stored { stream_version, settings, shard, points } =
            ENVELOPE.open(&bytes).map_err(Error::at(path))?;
        let name = path.display();
        require!(
            stream_version == STREAM_VERSION,
            "{name}: this checkpoint is from another random stream, version {stream_version} and \
             not {STREAM_VERSION}"
        );
        require!(
            shard.is_none_or(Shard::is_valid),
            "{name}: this checkpoint is damaged: its shard does not exist"
        );
        let settings = serde_json::from_str(settings).map_err(|error| {
            Error::at(path)(format!("this checkpoint has unknown settings: {error}"))
        })?;
        Ok(Self {
            path: path.to_owned(),
            settings,
            shard,
            points,
            due: Instant::now() + INTERVAL.start,
            unsaved: false,
        })
    }

    pub(crate) fn point_count(&self) -> usize {
        self.points.len()
    }

    pub(crate) fn shard(&self) -> Shard {
        self.shard.unwrap_or(Shard::WHOLE)
    }

    /// Each point's finished units, and how many units this shard has there.
    pub(super) fn progress(&self, points: &[Point]) -> impl Iterator<Item = (&Done, u64)> {
        let units = points
            .iter()
            .enumerate()
            .map(|(index, point)| self.shard().units(index, point.units).len);
        self.points.iter().map(|work| &work.done).zip(units)
    }

    pub(crate) fn fits(&self, points: &[Point]) -> bool {
        self.points.len() == points.len()
            && self.progress(points).all(|(done, units)| done.fits(units))
    }

    pub(crate) fn is_complete(&self, points: &[Point]) -> bool {
        self.progress(points).all(|(done, units)| done.count() == units)
    }

    pub(crate) fn tallies(&self) -> Vec<Tally> {
        self.points.iter().map(|work| work.tally.clone()).collect()
    }

    pub(super) fn record(&mut self, point: usize, units: Range<u64>, tally: Tally) {
        self.points[point].done.add(units);
        self.points[point].tally.add(tally);
        self.unsaved = true;
    }

    /// Replaces the file, if there is anything new.
    pub(super) fn save(&mut self) -> Result<(), Error> {
        if self.unsaved {
            let clock = Instant::now();
            folder::save(&self.path, &self.bytes(STREAM_VERSION)?)?;
            self.unsaved = false;
            self.due = Instant::now() + (200 * clock.elapsed()).clamp(INTERVAL.start, INTERVAL.end);
        }
        Ok(())
    }

    fn bytes(&self, stream_version: u32) -> Result<Vec<u8>, Error> {
        let settings = serde_json::to_string(&self.settings).map_err(Error::new)?;
        Ok(ENVELOPE.seal(&Stored {
            stream_version,
            settings: &settings,
            shard: self.shard,
            points: self.points.clone(),
        })?)
    }

    pub(crate) fn remove(self) -> Result<(), Error> {
        std::fs::remove_file(&self.path).map_err(Error::at(&self.path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_random_stream_is_named() {
        let directory = tempfile::tempdir().unwrap();
        let folder = Folder::lock(directory.path()).unwrap();
        let identity = Identity {
            name: "fig2",
            settings: &Value::Null,
            describe: Value::to_string,
            added_points: 0,
        };
        let open = || Checkpoint::open(&folder, identity, None, &[], false);
        folder
            .save("fig2.checkpoint", &open().unwrap().bytes(STREAM_VERSION + 1).unwrap())
            .unwrap();
        assert!(open().unwrap_err().to_string().contains("another random stream"));
    }
}
