use super::Place;
use super::hint::with_hints;
use crate::diagnostic::{Candidate, Code, Diagnostic, Edit, Fix, NameProblem, Role};
use crate::source::Span;

pub(super) fn word(place: Place, problem: NameProblem) -> Diagnostic {
    let name = place.text();
    match problem {
        NameProblem::UnknownName(hints) => {
            let diagnostic = place.says(Code::UnknownName, format!("`{name}` is not defined"));
            with_hints(place, diagnostic.here("not found in this scope"), hints)
        }
        NameProblem::UnknownType(hints) => {
            let diagnostic = place.says(Code::UnknownType, format!("there is no type named `{name}`"));
            with_hints(place, diagnostic.here("unknown type"), hints)
        }
        NameProblem::RecursiveAlias { through: None } => place
            .says(Code::UnknownType, format!("the alias `{name}` cannot refer to itself"))
            .help("declare a recursive type with `type` and a constructor"),
        NameProblem::RecursiveAlias { through: Some(other) } => place
            .says(Code::UnknownType, format!("`{name}` leads back to this alias, and an alias cannot be recursive"))
            .also(other, "it is declared here, further down")
            .help("declare recursive types together, each with a constructor: `type A = A {…} and B = B {…}`"),
        NameProblem::UnknownConstructor(hints) => {
            let diagnostic = place.says(Code::UnknownConstructor, format!("there is no constructor named `{name}`"));
            with_hints(place, diagnostic.here("in a pattern, a name with a capital is a constructor"), hints)
        }
        NameProblem::UnknownModule { suggestion } => place
            .says(Code::UnknownModule, format!("there is no module named `{name}`"))
            .note(format!("A module gets its name from an import: `import \"./{name}.lambda\" as {name}`."))
            .suggest(suggestion),
        NameProblem::NotInModule { module, private: true, .. } => place
            .says(Code::NotInModule, format!("`{name}` is private to the module `{module}`"))
            .help(format!("put `pub` before the definition of `{name}` to use it from other files")),
        NameProblem::NotInModule { module, suggestions, .. } => {
            place.says(Code::NotInModule, format!("the module `{module}` has no `{name}`")).suggest(suggestions)
        }
        NameProblem::OpaqueConstructor { module, owner } => place
            .says(Code::NotInModule, format!("`{name}` is a constructor of the opaque type `{owner}`"))
            .here(format!("only the module `{module}` can use it"))
            .help(format!("make and read values of `{owner}` with the functions of `{module}`")),
        NameProblem::HiddenModule { code, binder } => {
            let module = place.text_at(binder);
            place
                .says(code, format!("the variable `{module}` hides the module `{module}`"))
                .here("so this asks the variable for a field")
                .also(binder, "the variable is named here")
                .help("give the variable another name")
        }
        NameProblem::Duplicate { what, first } => place
            .says(Code::Duplicate, format!("the {what} `{name}` appears twice"))
            .here("again here")
            .also(first, "first here"),
        NameProblem::DeclaredTwice { first } => place
            .says(Code::Duplicate, format!("`{name}` is declared twice in one scope"))
            .here("declared again here")
            .also(first, "first declared here")
            .help(format!("choose another name, or assign the variable: `{name} = …;`")),
        NameProblem::ModuleAsValue => place
            .says(Code::ModuleAsValue, format!("`{name}` is a module, not a value"))
            .help(format!("pick one of its members: `{name}.something`")),
        NameProblem::NotAssignable { definition, keyword } => {
            let mut diagnostic = place
                .says(Code::NotAssignable, format!("`{name}` cannot be assigned, because it is not a `var`"))
                .here("only a `var` can be assigned");
            if let Some(definition) = definition {
                diagnostic = diagnostic.also(definition, "it gets its one value here");
            }
            match keyword {
                Some(keyword) => diagnostic.fix(format!("declare it with `var {name} = …`"), keyword, "var"),
                None => diagnostic,
            }
        }
        NameProblem::UnboundTypeVariable { declaration } => {
            let owner = place.text_at(declaration);
            if name == "_" {
                return place
                    .says(
                        Code::UnboundTypeVariable,
                        format!("the declaration of `{owner}` cannot leave a type to inference"),
                    )
                    .help("write the type out, or give the declaration a parameter such as `'a`");
            }
            if !name.starts_with('\'') {
                return place
                    .says(Code::UnboundTypeVariable, format!("only a function can be generic in `{name}`"))
                    .help(format!("write a concrete type, or give `{owner}` a parameter such as `'a`"));
            }
            place
                .says(Code::UnboundTypeVariable, format!("`{name}` is not a parameter of `{owner}`"))
                .also(declaration, "parameters follow this name")
                .offer(Candidate::new(
                    Role::Alone,
                    format!("declare it: `{owner} {name} = …`"),
                    [Edit::insert(declaration.end, format!(" {name}"))],
                ))
        }
        NameProblem::RecursiveValue => place
            .says(Code::RecursiveValue, format!("`let rec` defines functions, and `{name}` is not one"))
            .here("this has no parameter")
            .help("give it a parameter, or remove `rec`"),
        NameProblem::Unused { is_label } => {
            let (title, span, text) = if is_label {
                (format!("remove it, or write `{name} = _` if that is on purpose"), Span::at(place.span.end), " = _")
            } else {
                (format!("remove it, or call it `_{name}` if that is on purpose"), Span::at(place.span.start), "_")
            };
            // This fix cannot fail, so a program with a warning need not be checked twice.
            let fixes = vec![Fix { title, span, text: text.to_owned() }];
            Diagnostic { fixes, ..place.says(Code::Unused, format!("`{name}` is never used")) }
        }
    }
}
