//! An index of the delimiters of a structure that has long option lists.
//!
//! Trying each branch at each atom would take time in proportion to the length of the list. The
//! index sorts the delimiters by their bytes other than spaces, so that each byte of the text
//! narrows the candidates by a binary search.

use super::pattern::Pattern;

#[derive(Debug, Clone)]
struct Branch {
    /// The first delimiter of its option list.
    list: usize,
    key: Box<[u8]>,
    delimiter: usize,
}

#[derive(Debug, Clone)]
pub struct BranchIndex {
    /// Sorted by list, and then by key.
    branches: Vec<Branch>,
    /// The list of each delimiter.
    lists: Vec<usize>,
}

impl BranchIndex {
    /// Takes each delimiter's pattern and the index of its next alternative, which is greater.
    pub fn new<'a>(
        delimiters: impl ExactSizeIterator<Item = (&'a Pattern, Option<usize>)>,
    ) -> Self {
        let mut lists: Vec<usize> = (0..delimiters.len()).collect();
        let mut branches = Vec::new();
        for (delimiter, (pattern, alternative)) in delimiters.enumerate() {
            let list = lists[delimiter];
            if let Some(next) = alternative {
                lists[next] = list;
            }
            let key = pattern.non_spaces().collect();
            branches.push(Branch {
                list,
                key,
                delimiter,
            });
        }
        branches.sort_by(|a, b| (a.list, &a.key).cmp(&(b.list, &b.key)));
        Self { branches, lists }
    }

    /// Visits those of `first` and its later alternatives that may match at `start`. Returns the
    /// offset past the last byte that was examined.
    pub fn for_each_candidate(
        &self,
        first: usize,
        text: &[u8],
        start: usize,
        mut visit: impl FnMut(usize),
    ) -> usize {
        let mut candidates = with_key(&self.branches, |branch| branch.list, self.lists[first]);
        let (mut at, mut length) = (start, 0);
        loop {
            let complete = candidates.partition_point(|branch| branch.key.len() == length);
            let (complete, longer) = candidates.split_at(complete);
            complete
                .iter()
                .filter(|branch| branch.delimiter >= first)
                .for_each(|branch| visit(branch.delimiter));
            if longer.is_empty() {
                return at;
            }
            let Some(spaces) = text[at..].iter().position(|&byte| byte != b' ') else {
                return text.len() + 1;
            };
            candidates = with_key(longer, |branch| branch.key[length], text[at + spaces]);
            (at, length) = (at + spaces + 1, length + 1);
        }
    }
}

/// The branches whose key is `wanted`, in a slice that is sorted by that key.
fn with_key<K: Ord>(branches: &[Branch], key: impl Fn(&Branch) -> K, wanted: K) -> &[Branch] {
    let rest = &branches[branches.partition_point(|branch| key(branch) < wanted)..];
    &rest[..rest.partition_point(|branch| key(branch) == wanted)]
}
