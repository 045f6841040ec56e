//! Projects, designs, revisions and sessions on disk, as plain files that need no locks.
//!
//! Projects and designs are known by their names, and revisions by a [`Summary`].

mod bundle;
mod cache;
mod changes;
mod compare;
mod draft_record;
mod error;
mod folder;
mod history;
mod id;
mod projects;
mod recent;
mod record;
mod repeats;
mod revisions;
mod seal;
mod session;
mod trash;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(crate) use cache::Cache;
pub(crate) use compare::{compare, drift};
use directories::ProjectDirs;
pub(crate) use draft_record::DraftRecord;
pub(crate) use error::Error;
use error::{Context, Result};
pub(crate) use history::{Page, Scope};
pub(crate) use projects::DesignEntry;
pub(crate) use revisions::{Revision, Saving, Summary};
pub(crate) use session::{KeptSession, Session};

use crate::formats::output::{Existing, write_atomically};

/// The version of every file that this release writes.
const FORMAT: u32 = 1;
const FORMAT_FILE: &str = "store.json";
pub(crate) const DEFAULT_PROJECT: &str = "default";

#[derive(Debug, Clone)]
pub(crate) struct Store {
    root: PathBuf,
}

fn home_or(platform_folder: fn(&ProjectDirs) -> &Path) -> Option<PathBuf> {
    let home = std::env::var_os("PASSBAND_HOME")
        .filter(|home| !home.is_empty())
        .map(PathBuf::from);
    home.or_else(|| Some(platform_folder(&ProjectDirs::from("", "", "passband")?).to_owned()))
}

/// Where the user's settings and themes lie. It need not exist.
pub(crate) fn config_dir() -> Option<PathBuf> {
    home_or(ProjectDirs::config_dir)
}

impl Store {
    /// The user's store. Nothing is written until something is saved.
    pub fn open() -> Result<Self> {
        let no_home =
            || Error::Refused("there is no home folder; set PASSBAND_HOME to a folder".to_owned());
        Self::open_at(home_or(ProjectDirs::data_dir).ok_or_else(no_home)?)
    }

    pub fn open_at(root: PathBuf) -> Result<Self> {
        let store = Self { root };
        store.is_marked()?;
        Ok(store)
    }

    /// Whether the store says what its format is. A format newer than ours is an error.
    fn is_marked(&self) -> Result<bool> {
        let path = self.root.join(FORMAT_FILE);
        match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
            // Every other file gives its format too, so a damaged mark does not close the store.
            bytes => match seal::check_format(&bytes.reading(&path)?, &self.root) {
                Err(Error::Damaged { .. }) => Ok(false),
                checked => checked.map(|()| true),
            },
        }
    }

    /// Comes before every change, since a newer release may have taken over since we opened.
    fn prepare(&self) -> Result<()> {
        if !self.is_marked()? {
            fs::create_dir_all(&self.root).writing(&self.root)?;
            let mark = format!("{{ \"format\": {FORMAT} }}\n");
            write_atomically(
                &self.root.join(FORMAT_FILE),
                mark.as_bytes(),
                Existing::Replace,
            )
            .writing(&self.root)?;
        }
        Ok(())
    }

    fn projects_folder(&self) -> PathBuf {
        self.root.join("projects")
    }
}

#[cfg(test)]
mod tests;
