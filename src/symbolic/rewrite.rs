//! Substitution.

use super::{Binary, Expr, FieldRef, Formula, Map, Node, Pool, Site, Unary};

impl Pool {
    /// Rebuilds `root`, simplifying, with each leaf for which `replace` gives an expression replaced.
    pub fn substitute(
        &mut self,
        root: Expr,
        mut replace: impl FnMut(&mut Pool, &Node) -> Option<Expr>,
    ) -> Expr {
        let mut rebuilt = Map::default();
        for part in self.reachable(&[root]) {
            let node = self[part].clone();
            let leaf = node.operands().next().is_none();
            let replacement = if leaf { replace(self, &node) } else { None };
            let expr = replacement.unwrap_or_else(|| self.rebuild(node, &rebuilt));
            rebuilt.insert(part, expr);
        }
        rebuilt[&root]
    }

    /// The expression taken at a site: `u_x*x` at `x = 2` is `2*u_x(x = 2)`.
    pub fn pin(&mut self, root: Expr, site: &Site) -> Expr {
        if site.is_empty() {
            return root;
        }
        self.substitute(root, |pool, node| match node {
            Node::Variable(index) => site.sets(*index).then(|| pool.coordinate_at(site, *index)),
            Node::Field(reference) => {
                let own = pool.recomputed(&reference.site, site);
                let site = own.and(&site.restricted(|variable| !reference.site.sets(variable)));
                Some(pool.field_ref(FieldRef { site, ..reference.clone() }))
            }
            _ => None,
        })
    }

    /// Gives a value to a variable that no field depends on, such as that of an integral.
    pub fn define_variable(&mut self, root: Expr, variable: usize, value: Expr) -> Expr {
        let site = self.site_at(variable, value).unwrap_or_default();
        self.substitute(root, |pool, node| match node {
            Node::Variable(index) => (*index == variable).then_some(value),
            Node::Field(reference) => {
                let site = pool.recomputed(&reference.site, &site);
                Some(pool.field_ref(FieldRef { site, ..reference.clone() }))
            }
            _ => None,
        })
    }

    /// The `inner` site, with its coordinates computed at the `outer` one.
    fn recomputed(&mut self, inner: &Site, outer: &Site) -> Site {
        if !inner.is_computed() {
            return inner.clone();
        }
        let mut site = Site::default();
        for (variable, coordinate) in self.coordinates(inner) {
            let there = self.pin(coordinate, outer);
            site = site.and(&self.site_at(variable, there).unwrap_or_default());
        }
        site
    }

    /// Replaces one field by its definition, which may hold the field itself.
    pub fn define_field(&mut self, root: Expr, field: usize, definition: Expr) -> Expr {
        self.substitute(root, |pool, node| match node {
            Node::Field(reference) if reference.field == field => {
                let derivative = pool.diff_by(definition, &reference.derivative);
                Some(pool.pin(derivative, &reference.site))
            }
            _ => None,
        })
    }

    /// Replaces field `i` by `definitions[i]`, differentiated and pinned as each reference asks.
    pub fn define_fields(&mut self, root: Expr, definitions: &[Expr]) -> Expr {
        self.substitute(root, |pool, node| {
            let Node::Field(reference) = node else { return None };
            let derivative = pool.diff_by(definitions[reference.field], &reference.derivative);
            Some(pool.pin(derivative, &reference.site))
        })
    }

    /// Replaces unknown `i` by `definitions[i]`.
    pub fn define_unknowns(&mut self, root: Expr, definitions: &[Expr]) -> Expr {
        if definitions.is_empty() {
            return root;
        }
        self.substitute(root, |_, node| match node {
            Node::Unknown(index, _) => Some(definitions[*index]),
            _ => None,
        })
    }

    /// Evaluates each step that holds no field at the point moved by `offsets`, and all else at the point itself.
    /// On a surface where a coefficient jumps, this gives the limit from one side.
    pub fn move_steps(&mut self, root: Expr, offsets: &[Expr]) -> Expr {
        let mut rebuilt = Map::default();
        for part in self.reachable(&[root]) {
            let expr = match self[part].is_step() && !self.has_field(part) {
                true => self.substitute(part, |pool, node| {
                    let Node::Variable(index) = *node else { return None };
                    Some(pool.build(Formula::Variable(index) + offsets[index]))
                }),
                false => self.rebuild(self[part].clone(), &rebuilt),
            };
            rebuilt.insert(part, expr);
        }
        rebuilt[&root]
    }

    /// Spreads each comparison and `sign` over about a `width` in the first so many `variables`, and blends the branches that they choose between.
    pub fn smooth_steps(&mut self, root: Expr, variables: usize, width: f64) -> Expr {
        let mut rebuilt: Map<Expr, Expr> = Map::default();
        for part in self.reachable(&[root]) {
            let node = self[part].clone();
            let mut smooth_sign = |level: Formula| {
                let level = self.build(level);
                let squares = (0..variables)
                    .map(|variable| Formula::from(self.diff(level, variable)).pow(2.0));
                let steepness = squares
                    .fold(Formula::from(f64::MIN_POSITIVE), |sum, square| sum + square)
                    .sqrt();
                (level / (width * steepness)).apply(Unary::Tanh)
            };
            let expr = match node {
                Node::Binary(Binary::Less | Binary::LessEqual, a, b) => {
                    let sign = smooth_sign(b - a);
                    self.build(0.5 + 0.5 * sign)
                }
                Node::Unary(Unary::Sign, a) => {
                    let sign = smooth_sign(a.into());
                    self.build(sign)
                }
                Node::Select(condition, a, b) => {
                    self.build(rebuilt[&b] + rebuilt[&condition] * (rebuilt[&a] - rebuilt[&b]))
                }
                node => self.rebuild(node, &rebuilt),
            };
            rebuilt.insert(part, expr);
        }
        rebuilt[&root]
    }

    /// Copies an expression from another pool.
    pub fn import(&mut self, from: &Pool, root: Expr) -> Expr {
        let mut rebuilt = Map::default();
        for part in from.reachable(&[root]) {
            let expr = self.rebuild(from[part].clone(), &rebuilt);
            rebuilt.insert(part, expr);
        }
        rebuilt[&root]
    }

    fn rebuild(&mut self, node: Node, operands: &Map<Expr, Expr>) -> Expr {
        match node {
            Node::Unary(operation, a) => self.unary(operation, operands[&a]),
            Node::Binary(operation, a, b) => self.binary(operation, operands[&a], operands[&b]),
            Node::Select(condition, a, b) => {
                self.select(operands[&condition], operands[&a], operands[&b])
            }
            Node::Table(table, arguments) => {
                self.table(table, arguments.map(|argument| operands[&argument]))
            }
            leaf => self.intern(leaf),
        }
    }
}
