//! The syntax tree of a formula. It is a flat list, so that no walk over it has to recurse.

use std::ops::Index;

use crate::Span;

/// Each node comes after its operands, so the root is the last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub(super) nodes: Vec<Node>,
}

/// A position in a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(pub(super) u32);

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    pub form: Form,
    /// With its operands.
    pub span: Span,
    /// The operator or the name alone, without a qualifier.
    pub word: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Integer(i64),
    Constant(Constant),
    /// A place, a transition, a label, a parameter, or a definition without parameters.
    Name(Option<Qualifier>),
    /// An operator that a definition made, with its arguments.
    Call(Vec<NodeId>),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    Parentheses(NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    True,
    False,
    /// `dead`.
    Dead,
    /// `div`.
    Divergent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    /// `S.`: a place.
    State,
    /// `E.`: a transition.
    Event,
    /// `L.` before anything but a primitive: a label.
    Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Minus,
    Next,
    Always,
    Eventually,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Until,
    WeakUntil,
    Release,
    Implies,
    Equivalent,
    And,
    Or,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    Add,
    Subtract,
    Multiply,
}

impl Tree {
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// All nodes, each after its operands. A node's position is its [`NodeId::index`].
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The whole formula.
    pub fn span(&self) -> Span {
        self[self.root()].span
    }

    /// The node itself, or what its parentheses hold.
    pub fn inside(&self, mut id: NodeId) -> NodeId {
        while let Form::Parentheses(inner) = self[id].form {
            id = inner;
        }
        id
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl NodeId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Binary {
    /// Its precedence in `selt`. A higher one binds tighter.
    pub const fn level(self) -> u8 {
        match self {
            Self::Until | Self::WeakUntil | Self::Release => 0,
            Self::Implies | Self::Equivalent => 1,
            Self::And | Self::Or => 2,
            Self::Add | Self::Subtract => 4,
            Self::Multiply => 5,
            _ => 3,
        }
    }

    pub const fn is_comparison(self) -> bool {
        self.level() == 3
    }

    /// Whether its operands are numbers.
    pub const fn takes_numbers(self) -> bool {
        self.level() >= 3
    }
}
