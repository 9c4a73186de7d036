// `quote` of ../workloads/orders/rules.lambda, in whole thousandths. Rhai has no regular expressions, so the host
// gives it `is_email`.
fn round_even(top, bottom) {
    let whole = top / bottom;
    let twice = 2 * (top % bottom);
    if twice > bottom || (twice == bottom && whole % 2 == 1) { whole + 1 } else { whole }
}

fn two(n) { if n < 10 { `0${n}` } else { `${n}` } }

fn money(cents) { `${cents / 100}.${two(cents % 100)}` }

fn quote(order) {
    if !is_email(order.email) { return (); }
    let parts = order.start.split('-');
    let year = parse_int(parts[0]);
    let month = parse_int(parts[1]);
    let whole = switch month {
        2 => if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) { 29 } else { 28 },
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    let price = switch order.plan {
        "starter" => 4990,
        "team" => if order.seats > 50 { 8333 } else { 12500 },
        _ => 21990,
    };
    let extras = 0;
    for extra in order.extras { extras += (extra.price * 1000.0).round().to_int() * extra.count; }
    let total = price * order.seats * (whole - parse_int(parts[2]) + 1) + extras * whole;
    let net = round_even(total * (1000 - ((order.coupon ?? 0.0) * 10.0).to_int()), 10000 * whole);
    #{
        gross: money(net + round_even(net * 19, 100)),
        id: order.id,
        net: money(net),
        "until": `${year + month / 12}-${two(month % 12 + 1)}-01`,
    }
}
