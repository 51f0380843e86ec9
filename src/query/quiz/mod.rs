//! Questions: making them up, helping with them, and marking replies.

pub mod choose;
pub mod grade;
pub mod invent;
pub mod mark;
pub mod nudge;
mod principal;
pub mod worked;
