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
/// Type constructors in one session.
pub const TYPES: usize = 65_536;
/// Fields of one record. Each distinct label also counts as a type.
pub const FIELDS: usize = 50_000;
/// Declared signatures of one symbol.
pub const OVERLOADS: usize = 10_000;
/// Inferred signatures of one `def` or `let`.
pub const SIGNATURES: usize = 1_000;
/// Declared `order` facts in one session.
pub const FACTS: usize = 1_000_000;
/// Bytes of one class file, the classes in one jar, and the depth of a type in a class file.
pub const CLASS_BYTES: usize = 16 << 20;
pub const CLASSES: usize = 500_000;
pub const JAVA_NESTING: usize = 64;
/// Bytes and subterms of one Prolog file with those that it loads, and tokens of one clause.
pub const PROGRAM_BYTES: u64 = 64 << 20;
pub const PROLOG_TERMS: usize = 8_000_000;
pub const PROLOG_TOKENS: usize = 4_000_000;
/// The clauses, declarations and predicates of one program, by the checker's own count.
pub const PROGRAM_MEMORY: usize = 1 << 30;
/// Levels of a type that a program declares, which bounds all recursion on its types.
pub const PROLOG_TYPE_DEPTH: usize = 32;
/// What one `run` keeps alive: its values, its store, its stack and its output.
pub const RUN_BYTES: usize = 512 << 20;
/// Reductions that `full trace run` shows.
pub const RUN_STEPS: usize = 10_000;
/// Reports of one `consult`. After so many syntax errors the rest of a file is not read.
pub const REPORTS: usize = 1_000;
/// Steps that `undo` can take back.
pub const UNDO_DEPTH: usize = 10_000;
/// Scripts that load one another.
pub const LOAD_DEPTH: usize = 64;
/// Working memory of one query, by the solver's own count of its tables.
pub const QUERY_BYTES: usize = 1 << 30;
/// Systems that Figure 1 may hold.
pub const TRACE_SYSTEMS: usize = 10_000;
/// All that is declared, by the session's own count.
pub const DECLARATION_BYTES: usize = 512 << 20;
/// What `undo` keeps. Older steps are forgotten, and one `load` may not need more.
pub const HISTORY_BYTES: usize = 256 << 20;
/// The lists of one answer, after which even a whole one is cut short.
pub const ANSWER_BYTES: usize = 256 << 20;
/// The declarations that one `show` lists, as text.
pub const SHOWN_BYTES: usize = 64 << 20;
/// One exported sheet or key.
pub const SHEET_BYTES: usize = 64 << 20;
/// Symbols in one type of an answer.
pub const TYPE_SYMBOLS: usize = 8_000_000;
/// Distinct parts in the type of one `def` or `let`, and symbols in a fact that `drop` composes.
pub const INFERRED_PARTS: usize = 1_000_000;
/// Rules in one derivation.
pub const RULES: usize = 300_000;
/// Steps of one flow that a story tells.
pub const STORY_STEPS: usize = 100_000;
/// The Φ that `full trace` lists.
pub const SUBSTITUTIONS: usize = 100_000;
/// Questions in one session, and the declarations that they were posed under.
pub const QUESTIONS: usize = 100_000;
pub const QUESTION_BYTES: usize = 256 << 20;
/// Commands of one script that are refused at a limit, after which the rest is not read.
pub const REFUSALS: usize = 1_000;
