//! A site's coordinates as expressions in a pool, and the other way round.

use super::site::{Coordinate, Recipe, Site, Step};
use super::{Expr, Node, Pool};

impl Pool {
    /// The site that gives a variable this value. `None` unless that is a plain formula of the point,
    /// with no field, unknown or table in it.
    pub fn site_at(&self, variable: usize, value: Expr) -> Option<Site> {
        match self[value] {
            Node::Number(number) => return Some(Site::at(variable, number.get())),
            Node::Variable(index) if index == variable => return Some(Site::default()),
            _ => {}
        }
        let parts = self.reachable(&[value]);
        let index = |operand: Expr| parts.partition_point(|&part| part < operand);
        let step = |&part: &Expr| {
            Some(match self[part] {
                Node::Number(number) => Step::Number(number),
                Node::Variable(variable) => Step::Variable(variable),
                Node::Normal(variable) => Step::Normal(variable),
                Node::Unary(operation, a) => Step::Unary(operation, index(a)),
                Node::Binary(operation, a, b) => Step::Binary(operation, [a, b].map(index)),
                Node::Select(test, a, b) => Step::Select([test, a, b].map(index)),
                _ => return None,
            })
        };
        let recipe = Recipe(parts.iter().map(step).collect::<Option<_>>()?);
        Some(Site(vec![(variable, Coordinate::Computed(recipe))]))
    }

    /// Each variable that the site sets, with its value.
    pub fn coordinates(&mut self, site: &Site) -> Vec<(usize, Expr)> {
        site.0.iter().map(|(variable, own)| (*variable, self.coordinate(own))).collect()
    }

    /// The value of one variable at a site, whether or not the site sets it.
    pub fn coordinate_at(&mut self, site: &Site, variable: usize) -> Expr {
        match site.0.iter().find(|(own, _)| *own == variable) {
            Some((_, coordinate)) => self.coordinate(coordinate),
            None => self.variable(variable),
        }
    }

    fn coordinate(&mut self, coordinate: &Coordinate) -> Expr {
        let steps = match coordinate {
            Coordinate::Fixed(number) => return self.number(number.get()),
            Coordinate::Computed(Recipe(steps)) => steps,
        };
        let mut built: Vec<Expr> = Vec::new();
        for &step in steps.iter() {
            built.push(match step {
                Step::Number(number) => self.number(number.get()),
                Step::Variable(variable) => self.variable(variable),
                Step::Normal(variable) => self.normal(variable),
                Step::Unary(operation, a) => self.unary(operation, built[a]),
                Step::Binary(operation, [a, b]) => self.binary(operation, built[a], built[b]),
                Step::Select([test, a, b]) => self.select(built[test], built[a], built[b]),
            });
        }
        built[built.len() - 1]
    }
}
