//! A derivation as a `prooftree` of the LaTeX package `bussproofs`.

use std::fmt::Write;

use super::Derivation;

/// The command for an inference from one premise, from two, and so on. The package has no more.
const INFERENCES: [&str; 5] = ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

impl Derivation {
    pub fn latex(&self) -> String {
        let mut out = "\\begin{prooftree}\n".to_owned();
        self.write_latex(&mut out);
        out + "\\end{prooftree}\n"
    }

    fn write_latex(&self, out: &mut String) {
        let mut waiting = 0;
        for premise in &self.premises {
            if waiting == INFERENCES.len() {
                // The premises so far become one, above a row of dots.
                _ = writeln!(out, "\\noLine\n\\{}{{$\\vdots$}}", INFERENCES[waiting - 1]);
                waiting = 1;
            }
            premise.write_latex(out);
            waiting += 1;
        }
        if waiting == 0 {
            out.push_str("\\AxiomC{}\n");
        }
        let [context, term, ty] = [&self.context, &self.term, &self.ty].map(|text| typewriter(text));
        let (rule, inference) = (self.rule, INFERENCES[waiting.saturating_sub(1)]);
        _ = writeln!(
            out,
            "\\RightLabel{{\\scriptsize\\textsc{{{rule}}}}}\n\\{inference}{{${context}\\vdash {term} : {ty}$}}"
        );
    }
}

/// `text` in a typewriter font, with nothing in it that TeX would obey.
fn typewriter(text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let mut out = "\\texttt{".to_owned();
    for c in text.replace("->", "→").chars() {
        match c {
            'λ' => out.push_str("$\\lambda$"),
            '→' => out.push_str("$\\to$"),
            '∀' => out.push_str("$\\forall$"),
            '…' => out.push_str("\\ldots{}"),
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '`' => {
                _ = write!(out, "\\symbol{{{}}}", c as u32)
            }
            _ => out.push(c),
        }
    }
    out + "}"
}
