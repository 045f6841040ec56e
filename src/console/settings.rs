//! The user's `config.toml` and themes. A fault in them is reported and the defaults stand.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::keys::Keymap;
use super::look::{Environment, Glyphs, THEME_NAMES, Theme, ThemePatch};
use crate::formats::input::{path_text, read_text};
use crate::formats::output::{Existing, write_file};

const CONFIG_FILE: &str = "config.toml";
const THEME_FOLDER: &str = "themes";
/// The value of `glyphs` that leaves the choice to the terminal's type and the locale.
pub(super) const AUTOMATIC: &str = "auto";

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Config {
    theme: Option<String>,
    glyphs: Option<String>,
    #[serde(default)]
    keys: BTreeMap<String, String>,
}

#[derive(Clone)]
pub(super) struct Settings {
    pub theme: Theme,
    pub theme_name: String,
    pub glyphs: Glyphs,
    pub keymap: Keymap,
    environment: Environment,
    folder: Option<PathBuf>,
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T, String> {
    toml::from_str(&read_text(path)?)
        .map_err(|error| format!("{}: {}", path_text(path), error.message()))
}

impl Settings {
    pub fn load(folder: Option<PathBuf>, environment: Environment) -> (Self, Vec<String>) {
        let mut faults = Vec::new();
        let file = folder
            .as_ref()
            .map(|folder| folder.join(CONFIG_FILE))
            .filter(|file| file.exists());
        let config: Config = file
            .and_then(|file| read(&file).map_err(|fault| faults.push(fault)).ok())
            .unwrap_or_default();
        let glyphs = Some(environment.glyphs.clone())
            .filter(|name| !name.is_empty())
            .or(config.glyphs);
        let theme = if environment.no_color {
            Some("monochrome".to_owned())
        } else {
            config.theme
        };
        let mut settings = Self {
            theme: Theme::built_in(THEME_NAMES[0]).unwrap_or_default(),
            theme_name: THEME_NAMES[0].to_owned(),
            glyphs: Glyphs::suited_to(&environment),
            keymap: Keymap::default(),
            environment,
            folder,
        };
        faults.extend(theme.and_then(|name| settings.use_theme(&name).err()));
        faults.extend(glyphs.and_then(|name| settings.use_glyphs(&name).err()));
        let unbound = config
            .keys
            .iter()
            .filter_map(|(command, keys)| settings.keymap.rebind(command, keys).err());
        faults.extend(unbound.map(|fault| format!("{CONFIG_FILE}: {fault}")));
        (settings, faults)
    }

    /// The built-in themes, then the user's.
    pub fn theme_names(&self) -> Vec<String> {
        let files = self
            .folder
            .iter()
            .filter_map(|folder| fs::read_dir(folder.join(THEME_FOLDER)).ok())
            .flatten()
            .flatten();
        let mut own: Vec<String> = files
            .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()))
            .collect();
        own.retain(|name| !THEME_NAMES.contains(&name.as_str()));
        own.sort();
        THEME_NAMES
            .map(str::to_owned)
            .into_iter()
            .chain(own)
            .collect()
    }

    pub fn use_theme(&mut self, name: &str) -> Result<(), String> {
        let file = self
            .folder
            .as_ref()
            .map(|folder| folder.join(THEME_FOLDER).join(format!("{name}.toml")));
        self.theme = match (file.filter(|file| file.exists()), Theme::built_in(name)) {
            (Some(file), _) => Theme::patched(&read::<ThemePatch>(&file)?, name)
                .map_err(|fault| format!("{}: {fault}", path_text(&file)))?,
            (None, Some(theme)) => theme,
            (None, None) => {
                return Err(format!(
                    "theme: \"{name}\" is not one of {}",
                    self.theme_names().join(", ")
                ));
            }
        };
        self.theme_name = name.to_owned();
        Ok(())
    }

    pub fn use_glyphs(&mut self, name: &str) -> Result<(), String> {
        let glyphs = if name == AUTOMATIC {
            Some(Glyphs::suited_to(&self.environment))
        } else {
            Glyphs::named(name)
        };
        self.glyphs = glyphs.ok_or_else(|| {
            format!("glyphs: \"{name}\" is not one of {AUTOMATIC}, braille, block, ascii")
        })?;
        Ok(())
    }

    /// Writes one setting into the configuration file, and leaves the rest of it as it is.
    pub fn remember(&self, key: &str, value: &str) -> Result<(), String> {
        let Some(folder) = &self.folder else {
            return Ok(());
        };
        let file = folder.join(CONFIG_FILE);
        let text = if file.exists() {
            read_text(&file)?
        } else {
            String::new()
        };
        let unreadable =
            |error: toml_edit::TomlError| format!("{}: {}", path_text(&file), error.message());
        let mut document: toml_edit::DocumentMut = text.parse().map_err(unreadable)?;
        document[key] = toml_edit::value(value);
        // If the folder cannot be made, the write says why.
        let _ = fs::create_dir_all(folder);
        write_file(&file, document.to_string().as_bytes(), Existing::Replace)
            .map_err(|error| error.to_string())
    }
}
