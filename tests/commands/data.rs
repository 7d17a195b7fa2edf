//! `const`, `enum`, `par`, `sum` and `mod`: each means the model that a user could write by hand.

use crate::unravel;

#[test]
fn mod_is_the_remainder_that_goes_with_the_quotient() {
    for (left, right, rest) in [(7, 2, 1), (-7, 2, 1), (7, -2, -1), (-7, -2, -1), (-6, 3, 0)] {
        let term = format!("'r({left} mod {right}, {left} / {right} * {right} + {rest})");
        unravel(&["check", &term, &format!("<'r({rest},{left})>tt")]).exits(0);
    }
    unravel(&["run", "A(mod) = 'r(mod mod 2 + 1).A(mod); A(3)"]).exits(0).prints("'r(2)");
    unravel(&["run", "'r(1 mod 0)"]).refuses("division by zero in `1 mod 0`");
    unravel(&["run", "'r(1 modulo 2)"]).refuses("expected an operator, found `modulo`");
}
