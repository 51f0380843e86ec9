//! The stated limits. `docs/language.md` lists them for users.

/// Bytes in one script or on standard input.
pub const INPUT_BYTES: u64 = 256 << 20;
/// Brackets open at once.
pub const NESTING: usize = 1_000_000;
/// Tokens in one command: room for a list as long as the nesting limit allows.
pub const TOKENS: usize = 8_000_000;
/// Characters in one name.
pub const NAME_CHARS: usize = 1_000;
/// Arguments of one type constructor.
pub const ARITY: usize = 1_000;
/// Type constructors in one session. The closure of the order can take the square of this in bits.
pub const TYPES: usize = 65_536;
/// Declared `order` facts in one session.
pub const EDGES: usize = 1_000_000;
/// Steps that `undo` can take back.
pub const UNDO_DEPTH: usize = 10_000;
/// Scripts that load one another.
pub const LOAD_DEPTH: usize = 64;
/// Working memory of one query, by the solver's own count of its tables.
pub const QUERY_BYTES: usize = 1 << 30;
/// Systems that Figure 1 may hold.
pub const TRACE_SYSTEMS: usize = 10_000;
