//! The commands of `bussproofs`, and how much room the package takes for them.

use super::text::Text;

/// The command for an inference from one premise, from two, and so on. The package has no more.
pub const INFERENCES: [&str; 5] = ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

/// The gap between premises, in characters.
const GAP: f32 = 3.5;
/// How much longer a bar is than its text.
const OVERHANG: f32 = 2.0;
/// The room that a bar takes, in lines.
const BAR_HEIGHT: f32 = 0.6;

/// What stands under a bar.
pub struct Conclusion {
    /// `None` leaves out the bar too.
    pub rule: Option<&'static str>,
    /// One or more formulas.
    pub lines: Vec<Text>,
}

/// The size of a tree, in characters and lines.
#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub width: f32,
    pub height: f32,
    /// Where the conclusion starts and ends, from the left edge of the tree.
    start: f32,
    end: f32,
}

impl Shape {
    fn beside(self, right: Self) -> Self {
        let offset = self.width + GAP;
        Self {
            width: offset + right.width,
            height: self.height.max(right.height),
            start: self.start,
            end: offset + right.end,
        }
    }

    /// Measures an inference. Its conclusion is centred under those of its premises, and its rule's name follows the
    /// bar.
    pub fn of(premises: &[Proof], conclusion: &Conclusion) -> Self {
        let above = premises.iter().map(|premise| premise.shape).reduce(Self::beside).unwrap_or_default();
        let own = conclusion.lines.iter().map(|line| line.width).fold(0.0, f32::max) + OVERHANG;
        let label = conclusion.rule.map_or(0.0, |rule| 1.5 + 1.2 * rule.len() as f32);
        let start = (above.start + above.end - own) / 2.0;
        let shift = (-start).max(0.0);
        Self {
            width: shift + above.width.max(above.end.max(start + own) + label),
            height: above.height + BAR_HEIGHT + conclusion.lines.len() as f32,
            start: shift + start,
            end: shift + start + own,
        }
    }
}

/// The commands that leave one tree on the package's stack.
pub struct Proof {
    pub latex: String,
    pub shape: Shape,
    /// Whether it is only the name of a tree that stands elsewhere.
    pub is_name: bool,
}

impl Proof {
    pub fn named(name: &Text) -> Self {
        let width = name.width + OVERHANG;
        let shape = Shape { width, height: 1.0, start: 0.0, end: width };
        Self { latex: format!("\\AxiomC{{${}$}}\n", name.latex), shape, is_name: true }
    }

    /// Makes an inference, from at most as many `premises` as there are [`INFERENCES`].
    pub fn infer(premises: Vec<Self>, conclusion: &Conclusion) -> Self {
        let (shape, inference) = (Shape::of(&premises, conclusion), INFERENCES[premises.len().saturating_sub(1)]);
        let above = premises.into_iter().map(|premise| premise.latex).reduce(|left, right| left + &right);
        let bar = conclusion
            .rule
            .map_or("\\noLine".to_owned(), |rule| format!("\\RightLabel{{\\scriptsize\\textsc{{{rule}}}}}"));
        let formulas: Vec<_> = conclusion.lines.iter().map(|line| format!("${}$", line.latex)).collect();
        let below = match &formulas[..] {
            [only] => only.clone(),
            several => format!("\\begin{{tabular}}[b]{{@{{}}l@{{}}}}{}\\end{{tabular}}", several.join("\\\\")),
        };
        let latex = above.unwrap_or("\\AxiomC{}\n".to_owned()) + &format!("{bar}\n\\{inference}{{{below}}}\n");
        Self { latex, shape, is_name: false }
    }
}
