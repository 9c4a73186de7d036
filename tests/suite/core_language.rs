//! What each pass makes of a few lines of source, in the core's printed form.

use crate::support::checked;

macro_rules! core {
    ($($name:ident, $optimize:literal: $source:expr;)*) => {$(
        #[test]
        fn $name() {
            let text = format!("{}\n\n{}", $source, checked($source).core($optimize));
            insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
                insta::assert_snapshot!(concat!("core_", stringify!($name)), text);
            });
        }
    )*};
}

core! {
    variables_have_the_representations_of_their_types, false:
        "let f (r: {x: Nat}) open o = match o with | Some (n, any) -> (r.x + n, any) | None -> open.z end; \
         f {x = 1} {z = (1, true)} None";
    recursion_under_a_constructor_fills_holes, false:
        "let rec up n = if n == 0 then [] else n :: up (n - 1); up 3";
    mutual_tail_calls_share_one_loop, false:
        "let rec f n s = if n == 0 then s else g (n - 1) (n, s) and g n p = f n (snd p); f 3 \"a\"";
    the_pair_that_a_fold_carries_is_unboxed, true:
        "fold (λ(count, total) x. (count + 1, total + x)) (0, 0) (io.args () |> map string.length)";
    a_known_constructor_jumps_straight_to_its_branch, true:
        "let table = dict.of_list (map (λs. (s, 1)) (io.args ())); \
         for (io.args ()) λs. print (option.default 0 (dict.get s table))";
    a_low_power_is_products, true: "let x = to_float (length (io.args ())); pow x 5";
    a_row_of_two_widths_is_not_unboxed, true:
        "let rec go n = let next r = { print r; go (n - r.step) } in \
         if n == 0 then () else if n == 1 then next {step = 1, note = 2} else next {step = 1}; go 2";
}
