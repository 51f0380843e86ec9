//! What all text is made of: styled lines, types, English, and marked excerpts.

pub mod excerpt;
pub mod markup;
pub mod notation;
pub mod words;
