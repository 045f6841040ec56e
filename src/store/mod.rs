//! Projects, revisions and sessions on disk.
