//! Types and declarations, freed from their arenas as the data of an answer.

pub mod describe;
pub mod printer;
pub mod refusal;
