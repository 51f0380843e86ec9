//! Values and scopes. Cells are kept in a store, so no value has a circle in it, and counting references frees all.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::types::Con;
use crate::typing::{BinderId, Name, SubtermId};

thread_local! {
    /// The bytes of all blocks and strings that are alive.
    static ALIVE: Cell<usize> = const { Cell::new(0) };
}

pub fn alive_bytes() -> usize {
    ALIVE.get()
}

/// A constructor of a declared type, or an exception. There is just one of each in a run.
pub struct Case {
    pub name: Name,
    pub family: Option<Con>,
    /// Values of one type compare by this.
    pub rank: (bool, usize),
}

#[derive(Clone)]
pub enum Head {
    Cons,
    Tuple,
    Case(Rc<Case>),
    Tag(Name),
    Record(Arc<[Name]>),
    /// A function at this subterm of this code, which has taken so many variables. Its one part is its scope.
    Closure {
        code: usize,
        at: SubtermId,
        taken: u32,
    },
    /// The primitive with this number, with the arguments that it has so far.
    Primitive(usize),
    /// A symbol that has only a signature.
    Opaque(Name),
    /// Its parts are the value of the variable, the scope around it, and one further out to jump to.
    Scope {
        binder: BinderId,
        depth: u32,
    },
}

pub struct Block {
    pub head: Head,
    pub parts: SmallVec<[Value; 3]>,
}

pub struct Text(pub Vec<u8>);

#[derive(Clone, Default)]
pub enum Value {
    /// Also the empty scope.
    #[default]
    Unit,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Character(u8),
    Text(Rc<Text>),
    Nil,
    Block(Rc<Block>),
    /// With its place in the store.
    Reference(usize),
    /// What a `let rec` defines, which is in that place once it has been computed.
    Forward(usize),
}

impl Block {
    fn bytes(&self) -> usize {
        size_of::<Self>()
            + 2 * size_of::<usize>()
            + if self.parts.spilled() { self.parts.capacity() * size_of::<Value>() } else { 0 }
    }
}

/// A long list would be freed by a recursion as deep.
impl Drop for Block {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - self.bytes());
        let mut doomed: SmallVec<[Value; 8]> = self.parts.drain(..).collect();
        while let Some(value) = doomed.pop() {
            if let Value::Block(mut block) = value
                && let Some(last) = Rc::get_mut(&mut block)
            {
                doomed.extend(last.parts.drain(..));
            }
        }
    }
}

impl Drop for Text {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - self.0.len());
    }
}

impl Value {
    pub fn block(head: Head, parts: impl IntoIterator<Item = Self>) -> Self {
        let block = Block { head, parts: parts.into_iter().collect() };
        ALIVE.set(ALIVE.get() + block.bytes());
        Self::Block(Rc::new(block))
    }

    pub fn text(bytes: impl Into<Vec<u8>>) -> Self {
        let text = Text(bytes.into());
        ALIVE.set(ALIVE.get() + text.0.len());
        Self::Text(Rc::new(text))
    }

    pub fn list(items: impl DoubleEndedIterator<Item = Self>) -> Self {
        items.rev().fold(Self::Nil, |tail, head| Self::block(Head::Cons, [head, tail]))
    }

    pub fn as_block(&self) -> Option<&Block> {
        if let Self::Block(block) = self { Some(block) } else { None }
    }

    /// Itself, or what it stands for in `store`.
    pub fn known<'a>(&'a self, store: &'a [Self]) -> &'a Self {
        if let Self::Forward(place) = self { &store[*place] } else { self }
    }

    /// For a scope: its depth, and where it jumps to.
    fn jump(&self) -> (u32, &Self) {
        match self.as_block() {
            Some(Block { head: Head::Scope { depth, .. }, parts }) => (*depth, &parts[2]),
            _ => (0, self),
        }
    }

    /// This scope with one more variable, which is newer than all in it. The jumps are those of Eugene Myers's
    /// "An applicative random-access stack", so that any variable is found in logarithmic time.
    pub fn with(&self, binder: BinderId, value: Self) -> Self {
        let (depth, near) = self.jump();
        let (near_depth, far) = near.jump();
        let jump = if depth - near_depth == near_depth - far.jump().0 { far } else { self };
        Self::block(Head::Scope { binder, depth: depth + 1 }, [value, self.clone(), jump.clone()])
    }

    /// The value of a variable in this scope.
    pub fn find(&self, wanted: BinderId) -> Option<&Self> {
        let mut block = self.as_block()?;
        loop {
            let Head::Scope { binder, .. } = block.head else { return None };
            if binder <= wanted {
                return (binder == wanted).then(|| &block.parts[0]);
            }
            let is_not_past =
                |far: &&Block| matches!(far.head, Head::Scope { binder, .. } if binder >= wanted);
            block = block.parts[2].as_block().filter(is_not_past).or(block.parts[1].as_block())?;
        }
    }
}
