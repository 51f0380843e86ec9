//! Hasse diagrams on a terminal, and the layout that pictures share with them.

pub mod hasse;
pub mod layout;
pub mod planar;
pub mod routing;
