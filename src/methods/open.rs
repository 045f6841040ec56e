//! From a file or an example to a draft.
