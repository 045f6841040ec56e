//! What the link methods share.
