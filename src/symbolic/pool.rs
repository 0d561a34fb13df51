//! Storage for expressions. Equal expressions are stored once, so comparing them is comparing indices.

use std::ops::Index;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::site::{Number, Site};
use super::{Binary, Interpolant, MOST_ARGUMENTS, Map, Set, Unary};

/// An expression in a [`Pool`]. Operands always have lower indices than what is made of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Expr(u32);

/// A mixed partial derivative, as the sorted list of its variables: `u_xxt` is `[x, x, t]`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Derivative(Vec<usize>);

impl Derivative {
    pub fn new(mut variables: Vec<usize>) -> Self {
        variables.sort_unstable();
        Self(variables)
    }

    pub fn variables(&self) -> &[usize] {
        &self.0
    }

    pub fn order(&self) -> usize {
        self.0.len()
    }

    pub fn order_in(&self, variable: usize) -> usize {
        self.0.iter().filter(|&&v| v == variable).count()
    }

    pub fn then(&self, variable: usize) -> Self {
        Self::new([&self.0[..], &[variable]].concat())
    }
}

/// A derivative of an unknown function, taken where `site` puts the current point.
///
/// In a problem the functions are its fields; in a plan they are the networks' outputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FieldRef {
    pub field: usize,
    pub derivative: Derivative,
    pub site: Site,
}

/// A table's interpolant, differentiated so many times along each argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tabulated {
    pub interpolant: Arc<Interpolant>,
    pub orders: [u8; MOST_ARGUMENTS],
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Node {
    Number(Number),
    Variable(usize),
    /// The outward normal's component along a variable.
    Normal(usize),
    /// One of the values that come with each point, such as a measurement. The checker also uses it as a
    /// placeholder for the Dirac delta in the derivative of a step.
    Datum(usize),
    /// A number to be found, by its index. Until a plan replaces it, it evaluates as its guess.
    Unknown(usize, Number),
    Field(FieldRef),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    /// The second operand where the first is not zero, otherwise the third.
    Select(Expr, Expr, Expr),
    /// A table's value. The arguments hold no field, and unused ones are zero.
    Table(Tabulated, [Expr; MOST_ARGUMENTS]),
}

impl Node {
    /// Whether it is piecewise constant: a comparison, `sign` or `floor`.
    pub fn is_step(&self) -> bool {
        matches!(
            self,
            Node::Binary(Binary::Less | Binary::LessEqual, ..)
                | Node::Unary(Unary::Sign | Unary::Floor, _)
        )
    }

    pub fn operands(&self) -> impl Iterator<Item = Expr> + use<> {
        let operands = match *self {
            Node::Unary(_, a) => [Some(a), None, None],
            Node::Binary(_, a, b) => [Some(a), Some(b), None],
            Node::Select(condition, a, b) => [Some(condition), Some(a), Some(b)],
            Node::Table(_, arguments) => arguments.map(Some),
            _ => [None; 3],
        };
        operands.into_iter().flatten()
    }
}

/// Every walk over a pool is a loop rather than a recursion, so depth cannot overflow the stack.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "Vec<Node>", into = "Vec<Node>")]
pub struct Pool {
    nodes: Vec<Node>,
    has_field: Vec<bool>,
    known: Map<Node, Expr>,
}

impl Pool {
    /// Stores a node as it is, without simplifying it.
    pub(super) fn intern(&mut self, node: Node) -> Expr {
        if let Some(&expr) = self.known.get(&node) {
            return expr;
        }
        let expr = Expr(self.nodes.len() as u32);
        let has_field =
            matches!(node, Node::Field(_)) || node.operands().any(|e| self.has_field(e));
        self.has_field.push(has_field);
        self.nodes.push(node.clone());
        self.known.insert(node, expr);
        expr
    }

    pub fn number(&mut self, value: f64) -> Expr {
        self.intern(Node::Number(Number::new(value)))
    }

    pub fn variable(&mut self, index: usize) -> Expr {
        self.intern(Node::Variable(index))
    }

    pub fn normal(&mut self, variable: usize) -> Expr {
        self.intern(Node::Normal(variable))
    }

    pub fn datum(&mut self, index: usize) -> Expr {
        self.intern(Node::Datum(index))
    }

    pub fn unknown(&mut self, index: usize, guess: f64) -> Expr {
        self.intern(Node::Unknown(index, Number::new(guess)))
    }

    pub fn has_unknown(&self, expr: Expr) -> bool {
        self.reachable(&[expr]).into_iter().any(|part| matches!(self[part], Node::Unknown(..)))
    }

    /// Whether any field in the expression is taken at a place that is computed from the point.
    pub fn has_computed_site(&self, expr: Expr) -> bool {
        self.field_refs(&[expr]).iter().any(|(_, reference)| reference.site.is_computed())
    }

    /// Every table that is stored, some perhaps more than once.
    pub fn interpolants(&self) -> impl Iterator<Item = &Arc<Interpolant>> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Table(table, _) => Some(&table.interpolant),
            _ => None,
        })
    }

    /// The plain value of a field at the current point.
    pub fn field(&mut self, field: usize) -> Expr {
        self.field_ref(FieldRef { field, derivative: Derivative::default(), site: Site::default() })
    }

    pub fn field_ref(&mut self, reference: FieldRef) -> Expr {
        self.intern(Node::Field(reference))
    }

    /// How many distinct expressions are stored.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn contains(&self, expr: Expr) -> bool {
        (expr.0 as usize) < self.nodes.len()
    }

    pub fn as_number(&self, expr: Expr) -> Option<f64> {
        match self[expr] {
            Node::Number(number) => Some(number.get()),
            _ => None,
        }
    }

    pub fn is_zero(&self, expr: Expr) -> bool {
        self.as_number(expr) == Some(0.0)
    }

    pub fn has_field(&self, expr: Expr) -> bool {
        self.has_field[expr.0 as usize]
    }

    /// The roots and all that they are made of, operands first.
    pub fn reachable(&self, roots: &[Expr]) -> Vec<Expr> {
        self.reachable_until(roots, |_| false)
    }

    /// Like [`Pool::reachable`], without looking inside expressions for which `stop` holds.
    pub fn reachable_until(&self, roots: &[Expr], stop: impl Fn(Expr) -> bool) -> Vec<Expr> {
        let mut seen = Set::default();
        let mut pending = roots.to_vec();
        while let Some(expr) = pending.pop() {
            if seen.insert(expr) && !stop(expr) {
                pending.extend(self[expr].operands());
            }
        }
        let mut order: Vec<Expr> = seen.into_iter().collect();
        order.sort_unstable();
        order
    }

    /// Every field reference in the roots.
    pub fn field_refs(&self, roots: &[Expr]) -> Vec<(Expr, FieldRef)> {
        let parts = self.reachable_until(roots, |expr| !self.has_field(expr));
        let reference = |expr| match &self[expr] {
            Node::Field(reference) => Some((expr, reference.clone())),
            _ => None,
        };
        parts.into_iter().filter_map(reference).collect()
    }

    /// Whether the variable is written in the expression, or in the place of one of its fields.
    pub fn mentions(&self, expr: Expr, variable: usize) -> bool {
        self.reachable(&[expr]).into_iter().any(|part| match &self[part] {
            Node::Variable(index) => *index == variable,
            Node::Field(reference) => reference.site.is_computed_from(variable),
            _ => false,
        })
    }

    /// Whether the value can change with the variable, directly or through a field.
    pub fn depends_on(&self, expr: Expr, variable: usize) -> bool {
        self.reachable(&[expr]).into_iter().any(|part| match &self[part] {
            Node::Variable(index) => *index == variable,
            Node::Field(reference) => reference.site.follows(variable),
            _ => false,
        })
    }
}

impl Index<Expr> for Pool {
    type Output = Node;

    fn index(&self, expr: Expr) -> &Node {
        &self.nodes[expr.0 as usize]
    }
}

impl From<Pool> for Vec<Node> {
    fn from(pool: Pool) -> Self {
        pool.nodes
    }
}

impl TryFrom<Vec<Node>> for Pool {
    type Error = &'static str;

    fn try_from(nodes: Vec<Node>) -> Result<Self, Self::Error> {
        let mut pool = Pool::default();
        for node in nodes {
            if pool.known.contains_key(&node) || !node.operands().all(|e| pool.contains(e)) {
                return Err("the stored expressions are out of order");
            }
            pool.intern(node);
        }
        Ok(pool)
    }
}
