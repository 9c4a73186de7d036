//! Each test builds a small program that breaks one rule.

use smallvec::smallvec;

use super::verify;
use crate::arena::Id;
use crate::ir::builder::Builder;
use crate::ir::{Atom, Atoms, Exit, FunctionId, Layout, OpKind, Part, Primitive, Representation, SiteId, Stmt};

fn emit(builder: &mut Builder, kind: OpKind, operands: &[Atom]) -> Atom {
    builder.emit(kind, Atoms::from_slice(operands), SiteId::from_index(0))
}

fn report(body: impl FnOnce(&mut Builder) -> Exit) -> String {
    let mut builder = Builder::default();
    let main = builder.program.new_var(None, Representation::Function);
    builder.declare(main, smallvec![], SiteId::from_index(0));
    let opened = builder.open();
    let exit = body(&mut builder);
    builder.define(FunctionId::MAIN, opened, exit);
    verify(&builder.program).expect_err("the program is broken")
}

#[track_caller]
fn breaks(rule: &str, body: impl FnOnce(&mut Builder) -> Exit) {
    let report = report(body);
    assert!(report.contains(rule), "{report}");
}

#[test]
fn a_report_names_the_rule_above_the_statement() {
    let report = report(|builder| {
        let pair = emit(builder, OpKind::Make(Layout::Tuple), &[Atom::Whole(1), Atom::Unit]);
        Exit::Return(emit(builder, OpKind::Primitive(Primitive::Not), &[pair]))
    });
    let expected = "let %0: Tuple(2) = Make Tuple(1, ())\nvvv an operand has the representation that is wanted\n\
        let %1: Bool = Not(%0)\nreturn %1\n";
    assert_eq!(report, expected);
}

#[test]
fn variables_are_bound_once_and_used_in_scope() {
    breaks("bound once", |builder| {
        let opened = builder.open();
        emit(builder, OpKind::Copy, &[Atom::Unit]);
        let twice = builder.finish(opened, Exit::default()).stmts.remove(0);
        [twice.clone(), twice].into_iter().for_each(|stmt| builder.push(stmt));
        Exit::default()
    });
    breaks("in scope", |builder| {
        let (label, opened) = (builder.program.new_label(), builder.open());
        let inner = emit(builder, OpKind::Copy, &[Atom::Unit]);
        let body = builder.close(opened, Exit::Jump(label, smallvec![]));
        builder.push(Stmt::Join { label, parameters: smallvec![], body });
        Exit::Return(inner)
    });
}

#[test]
fn a_jump_is_inside_its_label_and_has_its_arguments() {
    breaks("inside its label", |builder| Exit::Jump(builder.program.new_label(), smallvec![]));
    breaks("as many operands", |builder| {
        let label = builder.program.new_label();
        let body = builder.close(builder.open(), Exit::Jump(label, smallvec![Atom::Unit]));
        builder.push(Stmt::Join { label, parameters: smallvec![], body });
        Exit::default()
    });
}

#[test]
fn a_known_function_is_called_with_its_parameters() {
    breaks("as many operands", |builder| {
        let [function, parameter] = [(); 2].map(|()| builder.program.new_var(None, Representation::Unknown));
        builder.declare(function, smallvec![parameter], SiteId::from_index(0));
        builder.push(Stmt::Functions { vars: smallvec![function], recursive: false });
        Exit::Return(emit(builder, OpKind::Call, &[Atom::Var(function), Atom::Unit, Atom::Unit]))
    });
}

#[test]
fn only_a_part_that_is_there_is_read_and_a_cell_is_no_value() {
    breaks("has the part", |builder| {
        let pair = emit(builder, OpKind::Make(Layout::Tuple), &[Atom::Unit, Atom::Unit]);
        Exit::Return(emit(builder, OpKind::Project(Part::Component(2)), &[pair]))
    });
    breaks("representation", |builder| Exit::Return(emit(builder, OpKind::NewCell, &[Atom::Unit])));
}

#[test]
fn a_hole_is_filled_once_and_before_it_is_read() {
    let cell = |builder: &mut Builder, tail| emit(builder, OpKind::Make(Layout::Cons), &[Atom::Unit, tail]);
    breaks("every hole is filled", |builder| Exit::Return(cell(builder, Atom::Hole)));
    breaks("read only once", |builder| {
        let open = cell(builder, Atom::Hole);
        Exit::Return(emit(builder, OpKind::Project(Part::Tail), &[open]))
    });
    breaks("only a hole is filled", |builder| {
        let whole = cell(builder, Atom::Nil);
        emit(builder, OpKind::Fill(Part::Tail), &[whole, Atom::Nil]);
        Exit::default()
    });
}
