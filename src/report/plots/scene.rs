//! What the figures of a solution have in common.

use rayon::prelude::*;

use super::painter::{Allowance, Painter};
use crate::geometry::Domain;
use crate::report::FinishedRun;

use crate::report::subjects::{Subject, Subjects, ranges};
use crate::report::tuning::{
    EARLY_SHARE, EARLY_TIME, FIRST_CHANGE, MOST_PLANE_POINTS, MOST_TIME_DECADES, RANGE_DIGITS,
    TIME_PROBES, WORK_FOR_FIELDS,
};
use crate::report::views::{Camera, Slice, SolidView};
use crate::symbolic::format_number;

pub struct Scene<'a> {
    pub run: &'a FinishedRun<'a>,
    pub domain: &'a Domain,
    pub subjects: Subjects<'a>,
    /// Of each subject.
    pub ranges: Vec<Option<[f64; 2]>>,
    /// The region whole and cut open, if it is a solid.
    pub solids: Vec<SolidView<'a>>,
    /// Where a logarithmic axis of time starts, if that suits the fields.
    first_time: Option<f64>,
}

impl<'a> Scene<'a> {
    pub fn new(run: &'a FinishedRun<'a>) -> Self {
        let (domain, subjects) = (&run.problem.domain, Subjects::new(run));
        let ranges = ranges(&subjects, domain);
        let mut scene =
            Scene { run, domain, subjects, ranges, solids: Vec::new(), first_time: None };
        (scene.solids, scene.first_time) = (scene.solid_views(), scene.logarithmic_start());
        scene
    }

    pub fn is_parameter(&self, variable: usize) -> bool {
        self.domain.parameters().contains(&variable)
    }

    pub fn fills_space(&self, subject: &Subject) -> bool {
        self.domain.space().all(|variable| subject.variables.contains(&variable))
    }

    /// What each subject's figure may cost.
    pub fn allowance(&self) -> Allowance {
        Allowance {
            work: WORK_FOR_FIELDS / self.subjects.drawn().len() as f64,
            points: MOST_PLANE_POINTS,
        }
    }

    pub fn painter<'b>(&'b self, subject: &'b Subject) -> Painter<'b> {
        // The figures of a steady field are all of one thing, and so have one scale.
        let is_steady =
            subject.variables.iter().all(|variable| self.domain.space().contains(variable));
        let reach = self.range(subject).filter(|_| is_steady);
        Painter { subjects: &self.subjects, subject, allowance: self.allowance(), reach }
    }

    /// The line or plane on which a subject is first shown. A parameter is free only if nothing else is.
    pub fn base(&self, Subject { variables, vector, .. }: &Subject) -> Slice<'a> {
        let mut free: Vec<usize> = variables
            .iter()
            .copied()
            .filter(|&variable| !self.is_parameter(variable))
            .take(2)
            .collect();
        if free.is_empty() {
            free.push(variables[0]);
        } else if let Some((_, components)) = vector.as_ref().filter(|_| Camera::suits(self.domain))
        {
            // A plane shows only two components, so it is laid across the smallest.
            let size = |axis: &usize| {
                let component =
                    self.subjects.all.iter().find(|other| other.value == components[*axis]);
                component
                    .and_then(|component| self.range(component))
                    .map_or(0.0, |[low, high]| high.max(-low))
            };
            let smallest = self.domain.space().rev().min_by(|a, b| size(a).total_cmp(&size(b)));
            free = self.domain.space().filter(|&axis| Some(axis) != smallest).collect();
        }
        self.slice(variables, free)
    }

    pub fn slice(&self, variables: &[usize], free: Vec<usize>) -> Slice<'a> {
        let is_along_time = free.len() == 1 && self.domain.time() == Some(free[0]);
        Slice {
            logarithmic_from: self.first_time.filter(|_| is_along_time),
            ..Slice::new(self.domain, variables, free)
        }
    }

    fn range(&self, subject: &Subject) -> Option<[f64; 2]> {
        self.ranges[self.subjects.all.iter().position(|other| other.name == subject.name)?]
    }

    /// A subject's least and greatest values, with the digits that tell them apart.
    pub fn range_of(&self, subject: &Subject) -> Option<[String; 2]> {
        let [low, high] = self.range(subject)?;
        let unit = 10f64.powf((high - low).log10().floor() + 1.0 - RANGE_DIGITS);
        let round =
            |end: f64| if unit.is_normal() { (end / unit).round() * unit + 0.0 } else { end };
        Some([low, high].map(|end| format_number(round(end))))
    }

    /// A sentence for a caption.
    pub fn range_in_words(&self, subject: &Subject) -> String {
        let name = if subject.vector.is_some() { "Its length" } else { "It" };
        let sentence = |[low, high]: [String; 2]| format!(" {name} runs from {low} to {high}.");
        self.range_of(subject).map(sentence).unwrap_or_default()
    }

    fn solid_views(&self) -> Vec<SolidView<'a>> {
        let drawn = self.subjects.drawn();
        let Some(first) =
            drawn.iter().find(|subject| Camera::suits(self.domain) && self.fills_space(subject))
        else {
            return Vec::new();
        };
        let (mut base, Allowance { work, points }) = (self.base(first), self.allowance());
        self.domain.time().inspect(|&time| base.at[time] = self.domain.variables[time].high);
        let count =
            base.resolution(2, &mut self.subjects.evaluator(&[first.value]), work, 2 * points);
        let camera = Camera::new(self.domain, base.at);
        let cut = camera.cut_open();
        [camera, cut].into_par_iter().map(|camera| camera.view(count)).collect()
    }

    /// Time is logarithmic if some field of time alone does much of its changing at the very start.
    fn logarithmic_start(&self) -> Option<f64> {
        let time = self.domain.time().filter(|_| self.domain.space().is_empty())?;
        let range = Some(&self.domain.variables[time]).filter(|range| range.low >= 0.0)?;
        let earliest = range.low.max(range.high / 10f64.powf(MOST_TIME_DECADES));
        let line = Slice {
            logarithmic_from: Some(earliest),
            ..Slice::new(self.domain, &[time], vec![time])
        };
        let fields = self.subjects.drawn().into_iter().filter(|subject| subject.field.is_some());
        let values: Vec<_> = fields.map(|field| field.value).collect();
        let (points, columns) = line.sample(TIME_PROBES, &mut self.subjects.evaluator(&values));
        let times = &points.coordinates[time];
        // The first time by which any of them has made a share of all its changes.
        let time_of = |share: f64| {
            let of_field = |values: &Vec<f64>| {
                let mut sum = 0.0;
                let sums = Vec::from_iter(values.windows(2).map(|pair| {
                    sum += (pair[1] - pair[0]).abs();
                    sum
                }));
                sums.iter().position(|&so_far| so_far > share * sum)
            };
            columns.iter().filter_map(of_field).min().map(|row| times[row])
        };
        let start = 10f64.powf(time_of(FIRST_CHANGE)?.log10().floor()).max(earliest);
        (time_of(EARLY_SHARE)? < EARLY_TIME * range.high).then_some(start)
    }
}
