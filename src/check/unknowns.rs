//! `unknown`: numbers that are found along with the fields.

use super::checker::{Checker, Outcome, Symbol};
use crate::diagnostic::{Code, Diagnostic};
use crate::problem::{Condition, Unknown};
use crate::symbolic::format_number;
use crate::syntax::{Content, Guess};

impl<'a> Checker<'a> {
    pub fn declare_unknowns(&mut self) {
        for statement in self.statements {
            let Content::Unknowns(guesses) = &statement.content else { continue };
            for guess in guesses {
                let name = &guess.name;
                if matches!(self.symbols.get(&*name.text), Some((Symbol::Unknown(None), _))) {
                    let symbol = self
                        .unknown(guess)
                        .map_or(Symbol::Faulty, |index| Symbol::Unknown(Some(index)));
                    self.symbols.insert(&name.text, (symbol, name.span));
                }
            }
        }
    }

    fn unknown(&mut self, Guess { name, value, bounds }: &'a Guess) -> Outcome<usize> {
        let (guess, bounds) =
            (self.constant(value), bounds.as_ref().map(|bounds| self.range(bounds)).transpose());
        let (guess, bounds) = (guess?, bounds?);
        if let Some((low, high)) = bounds.filter(|&(low, high)| !(low..=high).contains(&guess)) {
            let hint =
                format!("start it between {} and {}", format_number(low), format_number(high));
            return self.refuse(
                Code::OutsideDomain,
                value.span,
                "this guess is outside its bounds",
                hint,
            );
        }
        self.unknowns.push(Unknown { name: name.text.clone(), guess, bounds, span: name.span });
        Ok(self.unknowns.len() - 1)
    }

    /// Fails for an unknown that no condition varies smoothly with, since nothing would move it.
    pub fn require_use_of_unknowns(&mut self, conditions: &[Condition]) {
        if self.unknowns.is_empty() || self.diagnostics.iter().any(Diagnostic::is_error) {
            return;
        }
        let roots: Vec<_> = conditions.iter().map(|condition| condition.residual).collect();
        let parts = self.pool.reachable(&roots);
        let smooth = self.pool.reachable_until(&roots, |part| self.pool[part].is_step());
        let steps: Vec<_> =
            parts.iter().copied().filter(|&part| self.pool[part].is_step()).collect();
        let in_steps = self.pool.reachable(&steps);

        for (index, Unknown { name, guess, span, .. }) in
            self.unknowns.clone().into_iter().enumerate()
        {
            let leaf = self.pool.unknown(index, guess);
            let (message, hint) = match (smooth.contains(&leaf), in_steps.contains(&leaf)) {
                (true, _) => continue,
                (false, true) => (
                    format!("`{name}` only places a step, and a step has no slope to follow"),
                    "smooth the step with `tanh`",
                ),
                (false, false) => (
                    format!("nothing determines `{name}`: it is in no condition"),
                    "use it, or remove it",
                ),
            };
            self.report(Diagnostic::error(Code::Undetermined, message).at(span, "").hint(hint));
        }
    }
}
