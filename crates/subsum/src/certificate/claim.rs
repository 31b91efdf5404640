//! What a certificate asserts, in words.

use std::fmt;

use super::question::Question;
use crate::{Count, Group, Pick, Value};

/// What a verified certificate proves. `Display` gives it as a sentence without the full stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub(super) group: Group,
    pub(super) statement: Statement,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Statement {
    Sums(Count),
    None(Question),
    Subset(Question, Vec<Pick>),
}

impl Claim {
    /// The group that the sums are taken in.
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// How many sums there are, if the claim is about all of them.
    pub fn sums(&self) -> Option<&Count> {
        match &self.statement {
            Statement::Sums(count) => Some(count),
            _ => None,
        }
    }

    /// The target, if the claim is about one.
    pub fn target(&self) -> Option<&Value> {
        match &self.statement {
            Statement::Sums(_) => None,
            Statement::None(question) | Statement::Subset(question, _) => Some(&question.target),
        }
    }

    /// The subset that reaches the target. With a target and no subset, the claim is that none does.
    pub fn picks(&self) -> Option<&[Pick]> {
        match &self.statement {
            Statement::Subset(_, picks) => Some(picks),
            _ => None,
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let modulo = match self.group.is_ordinary() {
            true => String::new(),
            false => format!(" modulo {}", self.group),
        };
        let question = match &self.statement {
            Statement::Sums(count) => {
                let plural = if count.to_u128() == Some(1) { "" } else { "s" };
                return write!(f, "the items have exactly {count} subset sum{plural}{modulo}");
            }
            Statement::None(question) => {
                match (question.least_size, question.most_size) {
                    (0, u128::MAX) => f.write_str("no subset"),
                    (1, u128::MAX) => f.write_str("no non-empty subset"),
                    (least, u128::MAX) => write!(f, "no subset of size {least} or more"),
                    (least, most) if least == most => write!(f, "no subset of size {least}"),
                    (least, most) => write!(f, "no subset of size {least} to {most}"),
                }?;
                question
            }
            Statement::Subset(question, picks) => {
                let size = picks.iter().fold(0u128, |size, pick| size.saturating_add(pick.count));
                write!(f, "a subset of size {size}")?;
                question
            }
        };
        f.write_str(" sums to ")?;
        if question.tolerance != Value::from(0) {
            write!(f, "within {} of ", question.tolerance)?;
        }
        let reuse = if question.unbounded { ", with items taken any number of times" } else { "" };
        write!(f, "{}{modulo}{reuse}", question.target)
    }
}
