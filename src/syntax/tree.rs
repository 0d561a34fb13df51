//! The syntax tree.

use crate::diagnostic::Span;

/// A name, or the inside of a quoted string.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub content: Content,
    pub span: Span,
}

#[derive(Debug)]
pub enum Content {
    Title(Name),
    Const(Name, Expression),
    Domain(Vec<Interval>),
    Time(Interval),
    Parameters(Vec<Interval>),
    /// The kind of coordinates, and their variables.
    Coordinates(Signature),
    Fields(Vec<FieldDeclaration>),
    Output(Name, Expression),
    History(Name, Expression),
    Bound(Box<Bound>),
    Let(Signature, Expression),
    Periodic(Vec<Name>),
    /// The codes of the warnings to silence.
    Allow(Vec<Name>),
    Condition(Box<Equality>),
    Exact(Name, Expression),
    Reference(DataFile),
    Data(Measurements),
    Table(Signature, DataFile),
    Unknowns(Vec<Guess>),
    Shape(Name, Region),
    Geometry(Region),
    /// `network`, `points`, `train`, `resample` or `ntk`.
    Block {
        keyword: Name,
        settings: Vec<Argument>,
    },
    Weights {
        target: Name,
        settings: Vec<Argument>,
    },

    /// What a faulty statement seems meant to be, so that other statements are not blamed for it.
    Broken {
        keyword: Option<&'static str>,
        declares: Vec<Name>,
    },
}

/// `signature on home`
#[derive(Debug)]
pub struct FieldDeclaration {
    pub signature: Signature,
    pub is_complex: bool,
    pub home: Option<Name>,
}

/// `constraint larger >= smaller where filter`, whichever way round it is written.
#[derive(Debug)]
pub struct Bound {
    /// Two or three, of which each is at least the next.
    pub falling: Vec<Expression>,
    pub filter: Option<Expression>,
}

/// `"path" (ours = theirs)`
#[derive(Debug)]
pub struct DataFile {
    pub path: Name,
    /// Each is a name of ours, then the file's name for it.
    pub renames: Vec<(Name, Name)>,
}

/// `data label: names from file`
#[derive(Debug)]
pub struct Measurements {
    pub label: Option<Name>,
    pub names: Vec<Name>,
    /// For each name, what follows its `+-`: a column of standard deviations, or one for all the rows.
    pub deviations: Vec<Option<Expression>>,
    pub file: DataFile,
}

/// `name = value in [low, high]`
#[derive(Debug)]
pub struct Guess {
    pub name: Name,
    pub value: Expression,
    pub bounds: Option<Interval>,
}

/// Solids, each after its `+`, `-` or `&`. The first counts as added.
#[derive(Debug)]
pub struct Region {
    pub parts: Vec<(char, Solid)>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Solid {
    /// The name may be that of a mesh's part, as in `pipe.inlet`.
    Named(Name),
    /// `kind("path")`
    File(Name, Name),
    /// `kind(intervals and arguments)`
    Made(Name, Vec<Interval>, Vec<Argument>, Span),
    Group(Region),
}

/// `x in [low, high]`
#[derive(Debug)]
pub struct Interval {
    pub name: Name,
    pub low: Expression,
    pub high: Expression,
}

/// `f` or `f(a, b)`
#[derive(Debug)]
pub struct Signature {
    pub name: Name,
    pub parameters: Vec<Name>,
}

/// `keyword label: left = right location where filter`
#[derive(Debug)]
pub struct Equality {
    pub keyword: Name,
    pub label: Option<Name>,
    pub left: Expression,
    pub right: Expression,
    pub location: Option<(Location, Span)>,
    pub filter: Option<Expression>,
}

#[derive(Debug)]
pub enum Location {
    /// Alternatives, each of which pins one or more variables.
    At(Vec<Vec<(Name, Expression)>>),
    On(Vec<Name>),
    Between([Name; 2]),
}

/// `value` or `name = value`, in a call or a block of settings.
#[derive(Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expression,
}

#[derive(Debug)]
pub struct Expression {
    pub form: Form,
    pub span: Span,
}

#[derive(Debug)]
pub enum Form {
    Number(f64),
    /// A number followed by `i`.
    Imaginary(f64),
    Name(String),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// A run of operators of one precedence, applied from the left.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    /// `a < b <= c` holds when each neighbouring pair does.
    Compare(Box<Expression>, Vec<(Relation, Expression)>),
    Power(Box<Expression>, Box<Expression>),
    /// The tests and values of `if` and each `else if`, then the value of the last `else`.
    If(Vec<(Expression, Expression)>, Box<Expression>),
    Primes(Box<Expression>, usize),
    Call(Box<Expression>, Vec<Argument>),
    Vector(Vec<Expression>),
    List(Vec<Expression>),
    Range(Box<Expression>, Box<Expression>),
    /// An integrand with the part of the boundary that it is over.
    Over(Box<Expression>, Location),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Expression {
    pub fn as_name(&self) -> Option<&str> {
        match &self.form {
            Form::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The first place where a name is written in it, unless that is only in a choice or a comparison.
    pub fn find_name(&self, name: &str) -> Option<Span> {
        match &self.form {
            Form::Name(own) => (own == name).then_some(self.span),
            Form::Negate(inner) => inner.find_name(name),
            Form::Power(base, exponent) => {
                base.find_name(name).or_else(|| exponent.find_name(name))
            }
            Form::Chain(first, rest) => first
                .find_name(name)
                .or_else(|| rest.iter().find_map(|(_, item)| item.find_name(name))),
            Form::Call(_, arguments) => {
                arguments.iter().find_map(|argument| argument.value.find_name(name))
            }
            Form::Vector(items) => items.iter().find_map(|item| item.find_name(name)),
            _ => None,
        }
    }
}

impl Argument {
    pub fn span(&self) -> Span {
        self.name.as_ref().map_or(self.value.span, |name| name.span.to(self.value.span))
    }
}
