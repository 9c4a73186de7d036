//! The functions of `sample`, and `property`.
//!
//! In a program for `lambdac test`, each use calls the library's generators, with a number for its place in the source.
//! In any other program a draw only fails and a property does nothing, so none of that code is checked or built.

use std::sync::Arc;

use smallvec::smallvec;

use super::Lowerer;
use crate::ir::derive::Combinators;
use crate::ir::{Atom, Exit, Representation, Site, SiteId, Type, TypeId};
use crate::number::{Domain, Number};
use crate::source::Span;
use crate::syntax::{Expr, ExprId};
use crate::types::Module;

/// `internal/generators.lambda` says the same of a draw at the top level of a file that is being tested.
const OUTSIDE_TEST: &str = "`sample` works only inside a test, under `lambdac test`";

/// How the tests that draw samples are run.
#[derive(Clone, Copy)]
pub struct Sampling {
    /// How many cases must pass.
    pub cases: u32,
    /// Without one, each test has the seed that its name gives.
    pub seed: Option<u64>,
}

/// The library's module `generators`, and the settings that it is given.
pub type Sampler<'a> = (&'a Arc<Module>, Sampling);

/// A function of `sample`.
#[derive(Clone, Copy)]
pub enum Draw {
    Any(TypeId),
    Between(Domain),
    OneOf,
    List,
    Assume,
}

impl Draw {
    pub fn arity(self) -> usize {
        match self {
            Self::Any(_) | Self::OneOf | Self::Assume => 1,
            Self::Between(_) => 2,
            Self::List => 3,
        }
    }

    /// Its name among the generators.
    fn generator(self) -> &'static str {
        match self {
            Self::Any(_) => "draw_any",
            Self::Between(Domain::Nat) => "draw_nat",
            Self::Between(_) => "draw_int",
            Self::OneOf => "draw_one_of",
            Self::List => "draw_list",
            Self::Assume => "draw_assume",
        }
    }
}

/// Whether `main`, or a module that it imports, uses `sample` or `property`.
pub fn draws_samples(main: &Arc<Module>) -> bool {
    let is_sampling =
        |module: &Module| module.file.is_library && ["<sample>", "<property>"].contains(&&*module.file.name);
    main.with_dependencies().into_iter().any(|module| is_sampling(module))
}

impl Lowerer<'_> {
    /// The function of `sample` that `primitive.name` at `expr` is, in this instance.
    pub(super) fn draw_named(&mut self, name: &str, expr: ExprId) -> Option<Draw> {
        Some(match name {
            "draw_any" => Draw::Any(self.instance_data()),
            "draw_between" => Draw::Between(self.first_domain(expr)),
            "draw_one_of" => Draw::OneOf,
            "draw_list" => Draw::List,
            "assume" => Draw::Assume,
            _ => return None,
        })
    }

    /// Runs `lower` in the module of the generators, for the user's code at `site`, if the program has that module.
    fn among_generators<T>(&mut self, site: SiteId, lower: impl FnOnce(&mut Lowerer, Sampling) -> T) -> Option<T> {
        let (file, sampling) = self.shared.sampler?;
        let module = self.program().modules[file].clone();
        Some(lower(&mut Lowerer { user_site: Some(site), ..Lowerer::new(self.shared, &module, file) }, sampling))
    }

    pub(super) fn draw(&mut self, draw: Draw, arguments: &[Atom], site: SiteId) -> Atom {
        let place = Atom::Whole(self.program().draws.len() as i64);
        self.program().draws.push(site);
        let ty = if let Draw::Any(ty) = draw { ty } else { self.program().types.intern(Type::ANY) };
        let generator = self.among_generators(site, |home, _| {
            let (function, binder) = home.top_level_function(draw.generator(), ty)?;
            home.fallible_function(function, home.module.pattern_type(binder), false)
        });
        match generator.flatten() {
            Some(generator) => self.call_fallible(generator, &[&[place], arguments].concat(), site),
            None => {
                let message = Atom::String(self.program().names.intern(OUTSIDE_TEST));
                self.join(|_, _| Exit::Fail { operands: smallvec![message], is_stop: false, site })
            }
        }
    }

    /// Where a report shows the value that a property gives to `function`: at its parameter, if it is a lambda.
    pub(super) fn parameter_span(&self, function: ExprId) -> Span {
        match &self.tree[self.tree.unbracketed(function)] {
            Expr::Lambda { parameters, .. } => self.tree.span(parameters[0]),
            _ => self.tree.span(function),
        }
    }

    /// `property name function`, which draws a value of `ty` at `parameter`.
    pub(super) fn property(&mut self, ty: TypeId, parameter: Option<Span>, arguments: &[Atom], site: SiteId) -> Atom {
        let Some((generators, _)) = self.shared.sampler else { return Atom::Unit };
        let place = parameter.map_or(site, |span| self.site_at(span));
        let unit = self.program().new_var(None, Representation::Unit);
        let body = self.synthetic(&[unit], site, |lowerer| {
            let value = lowerer.draw(Draw::Any(ty), &[Atom::Unit], place);
            // The call counts as the library's, so that a failure does not list it.
            let call = lowerer.program().sites.push(Site { file: generators, span: Span::at(0), caller: None });
            Exit::Return(lowerer.builder().apply(arguments[1], &[value], call))
        });
        self.test(arguments[0], body, site)
    }

    /// A body for the test `name` that runs `body` for each case. If the program draws no samples, that is `body` itself.
    pub(super) fn for_each_case(&mut self, name: Atom, body: Atom, site: SiteId) -> Atom {
        let any = self.program().types.intern(Type::ANY);
        let runner = self.among_generators(site, |home, sampling| Some((home.find("run_test", any)?, sampling)));
        let Some((runner, Sampling { cases, seed })) = runner.flatten() else { return body };
        let seed = self.program().number(Number::Whole(seed.map_or(-1, i128::from).into()));
        let unit = self.program().new_var(None, Representation::Unit);
        self.synthetic(&[unit], site, |lowerer| {
            Exit::Return(lowerer.builder().apply(runner, &[seed, Atom::Whole(cases.into()), name, body], site))
        })
    }
}
