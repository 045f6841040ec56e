//! The draft on the screen, those of the other methods, and undo.

use std::path::PathBuf;

use crate::model::{Draft, Method};

const MOST_UNDO_STEPS: usize = 500;

/// A draft, and where it came from.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::console) struct Work {
    pub draft: Draft,
    /// The id of the revision that it was recalled from or last saved as.
    pub revision: Option<String>,
    /// The draft as that revision holds it.
    pub saved: Option<Draft>,
    /// The design file that it was read from or last written to.
    pub file: Option<PathBuf>,
}

#[derive(Debug, Clone)]
pub(in crate::console) struct Desk {
    pub work: Work,
    /// The last work of each other method.
    pub shelf: Vec<Work>,
    pub undo: Vec<Work>,
    redo: Vec<Work>,
    /// Rises with every change, so that the session is written only when there is one.
    pub edition: u64,
}

impl Work {
    pub fn new(draft: Draft) -> Self {
        Self {
            draft,
            revision: None,
            saved: None,
            file: None,
        }
    }

    pub fn is_saved(&self) -> bool {
        self.saved.as_ref() == Some(&self.draft)
    }
}

impl Desk {
    pub fn new(work: Work) -> Self {
        Self {
            work,
            shelf: Vec::new(),
            undo: Vec::new(),
            redo: Vec::new(),
            edition: 0,
        }
    }

    pub fn shelved(&self, method: &Method) -> Option<&Work> {
        self.shelf.iter().find(|work| work.draft.method == method)
    }

    /// Puts `work` on the screen as a step that can be undone.
    pub fn replace(&mut self, work: Work) {
        if work != self.work {
            let old = self.swap_in(work);
            self.undo.push(old);
            self.undo
                .drain(..self.undo.len().saturating_sub(MOST_UNDO_STEPS));
            self.redo.clear();
        }
    }

    /// Changes where the work came from, which is not a step of undo.
    pub fn amend(&mut self, change: impl FnOnce(&mut Work)) {
        change(&mut self.work);
        self.edition += 1;
    }

    /// False if there is no step to undo.
    pub fn step_back(&mut self) -> bool {
        let left = self.undo.pop().map(|work| self.swap_in(work));
        left.map(|work| self.redo.push(work)).is_some()
    }

    pub fn step_forward(&mut self) -> bool {
        let left = self.redo.pop().map(|work| self.swap_in(work));
        left.map(|work| self.undo.push(work)).is_some()
    }

    fn swap_in(&mut self, work: Work) -> Work {
        let old = std::mem::replace(&mut self.work, work);
        let method = self.work.draft.method;
        self.shelf.retain(|shelved| shelved.draft.method != method);
        if old.draft.method != method {
            self.shelf.push(old.clone());
        }
        self.edition += 1;
        old
    }
}
