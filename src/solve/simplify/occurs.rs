//! The occurs check, searching down from the type and up from the parameter in step.
//!
//! It costs what the shorter of the two searches costs, so binding each parameter of a long chain
//! takes constant time from whichever end one starts.

use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::index::index_types;
use crate::types::{Dir, Ty, Types};

index_types! {
    struct Link;
}

/// For each type, the types that it is an argument of and the parameters bound to it.
#[derive(Default)]
pub struct Parents {
    last: IndexVec<Ty, Option<Link>>,
    /// A parent, and the link before this one.
    links: IndexVec<Link, (Ty, Option<Link>)>,
    /// The number of the search that last came by, going down and going up.
    visits: Vec<[u32; 2]>,
    search: u32,
}

impl Parents {
    /// Takes in the types that are new since the last call.
    pub fn extend(&mut self, types: &Types) {
        let known = self.last.len();
        self.last.resize(types.len(), None);
        self.visits.resize(types.len(), [0; 2]);
        for ty in types.since(known) {
            for &arg in types.args(ty).iter().filter(|&&arg| !types.is_closed(arg)) {
                self.link(arg, ty);
            }
        }
    }

    pub fn link(&mut self, child: Ty, parent: Ty) {
        let previous = self.last[child].replace(self.links.next_idx());
        self.links.push((parent, previous));
    }

    /// Whether `param` occurs in `root`, and the steps that it took to tell.
    pub fn occurs(
        &mut self,
        types: &Types,
        binding: impl Fn(Ty) -> Option<Ty>,
        param: Ty,
        root: Ty,
    ) -> (bool, usize) {
        self.search += 1;
        let mut down: SmallVec<[Ty; 8]> = SmallVec::from_slice(&[root]);
        let mut up: SmallVec<[Option<Link>; 8]> = SmallVec::from_slice(&[self.last[param]]);
        let mut steps = 0;
        while let (Some(ty), Some(link)) = (down.pop(), up.pop()) {
            steps += 1;
            if ty == param {
                return (true, steps);
            }
            if !types.is_closed(ty) && self.first_visit(ty, Dir::Down) {
                down.extend(binding(ty).iter().chain(types.args(ty)).copied());
            }
            let Some((parent, next)) = link.map(|link| self.links[link]) else { continue };
            if parent == root {
                return (true, steps);
            }
            up.push(next);
            if self.first_visit(parent, Dir::Up) {
                up.push(self.last[parent]);
            }
        }
        (false, steps)
    }

    fn first_visit(&mut self, ty: Ty, way: Dir) -> bool {
        std::mem::replace(&mut self.visits[ty.index()][way as usize], self.search) != self.search
    }
}
