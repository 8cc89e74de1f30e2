//! Folded stacks for flame-graph tools: each call stack with the number of steps made in it.

use foldhash::HashMap;

use super::format::{Format, Return};
use super::writer::Lines;
use crate::engine::Step;
use crate::source::clip;

/// Deeper calls count towards the call at this level, which limits the length of a line.
const MAX_LEVEL: usize = 256;

struct Node {
    name: String,
    parent: Option<usize>,
    steps: u64,
    children: HashMap<String, usize>,
}

pub struct Folded {
    nodes: Vec<Node>,
    current: usize,
    /// The steps that have been counted.
    counted: u64,
}

impl Folded {
    /// Every stack starts with the name of the source.
    pub fn new(source: &str) -> Self {
        Self {
            nodes: vec![Node::new(source, None)],
            current: 0,
            counted: 0,
        }
    }

    fn count_up_to(&mut self, step: u64) {
        self.nodes[self.current].steps += step - self.counted;
        self.counted = step;
    }
}

impl Node {
    fn new(name: &str, parent: Option<usize>) -> Self {
        let name = clip(name, 80).replace(';', ":").replace(' ', "_");
        Self {
            name,
            parent,
            steps: 0,
            children: HashMap::default(),
        }
    }
}

impl Format for Folded {
    fn max_result_length(&self) -> usize {
        0
    }

    fn call(&mut self, step: &Step<'_>, level: usize, _lines: &mut Lines) {
        if level >= MAX_LEVEL {
            return;
        }
        self.count_up_to(step.number - 1);
        let (name, new_node) = (step.event.name, self.nodes.len());
        self.current = self.nodes[self.current]
            .children
            .get(name)
            .copied()
            .unwrap_or_else(|| {
                self.nodes[self.current]
                    .children
                    .insert(name.into(), new_node);
                self.nodes.push(Node::new(name, Some(self.current)));
                new_node
            });
    }

    fn returned(&mut self, returned: &Return<'_>, _lines: &mut Lines) {
        if returned.level < MAX_LEVEL {
            self.count_up_to(returned.step);
            self.current = self.nodes[self.current].parent.unwrap_or(0);
        }
    }

    fn finish(&mut self, steps: u64, lines: &mut Lines) {
        self.count_up_to(steps);
        for node in self.nodes.iter().filter(|node| node.steps > 0) {
            let chain = std::iter::successors(Some(node), |node| {
                node.parent.map(|parent| &self.nodes[parent])
            });
            let mut names: Vec<&str> = chain.map(|node| node.name.as_str()).collect();
            names.reverse();
            lines.push(&format!("{} {}", names.join(";"), node.steps));
        }
    }
}
