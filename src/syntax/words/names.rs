//! What the parser may ask about the declarations.

pub trait Names {
    fn is_symbol(&self, name: &str) -> bool;
    fn is_type(&self, name: &str) -> bool;
}

/// No declarations at all.
impl Names for () {
    fn is_symbol(&self, _: &str) -> bool {
        false
    }

    fn is_type(&self, _: &str) -> bool {
        false
    }
}
