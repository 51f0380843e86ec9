//! The languages besides the paper's. Nothing else names them but `import`, which is Java's command.

use std::sync::Arc;

use crate::program::{Language, Library};
use crate::query::Notations;
use crate::{java, ml, prolog};

/// Nothing needs it, so it never counts as declared.
static PRELUDE: Library =
    Library::new("prelude", include_str!("../libraries/prelude.sub"), |_| false);

/// What `use` offers. Java's library is no use without classes, so only `import` declares that.
pub static LIBRARIES: &[&Library] = &[&PRELUDE, &prolog::LIBRARY, &ml::LIBRARY];

/// What a session keeps of each besides its declarations.
#[derive(Default)]
pub struct Languages {
    pub java: java::Importer,
    prolog: Arc<prolog::Memory>,
}

impl Languages {
    /// Those whose files are checked. The first also takes a file whose extension says nothing.
    pub fn of_files(&self) -> Vec<Arc<dyn Language>> {
        vec![self.prolog.clone(), Arc::new(ml::Ml)]
    }

    /// That of `?-` and `clause`.
    pub fn of_goals(&self) -> Option<Arc<dyn Language>> {
        Some(self.prolog.clone())
    }

    /// The one that can be the notation of a session.
    pub fn of_notation(&self) -> Option<Arc<dyn Language>> {
        Some(Arc::new(ml::Ml))
    }

    pub fn notations(&self) -> Notations {
        Notations {
            extension: &java::Java,
            terms: Some(&ml::Ml),
            translator: Some(self.prolog.clone()),
        }
    }
}
