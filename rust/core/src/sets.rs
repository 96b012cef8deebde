//! Items in sets that grow together (union-find).

pub(crate) struct Sets {
    parents: Vec<usize>,
}

impl Sets {
    /// So many items, each in a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    /// The highest item of the set that holds this one.
    pub fn root(&mut self, mut item: usize) -> usize {
        while self.parents[item] != item {
            self.parents[item] = self.parents[self.parents[item]];
            item = self.parents[item];
        }
        item
    }

    pub fn unite(&mut self, items: [usize; 2]) {
        let [a, b] = items.map(|item| self.root(item));
        self.parents[a.min(b)] = a.max(b);
    }

    pub fn roots(&mut self) -> Vec<usize> {
        (0..self.parents.len()).map(|item| self.root(item)).collect()
    }
}
