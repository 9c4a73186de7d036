// `quote` of ../workloads/orders/rules.lambda, in whole thousandths. The value of this script is that function.
const EMAIL = /^[\w.+-]+@([\w-]+\.)+[a-z]{2,}$/;
const MILLS = { starter: 4990, team: 12500, enterprise: 21990 };
const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** @param {number} top @param {number} bottom */
function roundEven(top, bottom) {
  const whole = Math.floor(top / bottom), twice = 2 * (top % bottom);
  return twice > bottom || (twice === bottom && whole % 2) ? whole + 1 : whole;
}
/** @param {number} n */
const two = (n) => (n < 10 ? `0${n}` : n);
/** @param {number} cents */
const money = (cents) => `${Math.floor(cents / 100)}.${two(cents % 100)}`;

/**
 * @param {{ id: string, email: string, plan: keyof typeof MILLS, seats: number, start: string, coupon?: number,
 *   extras: { price: number, count: number }[] }} order
 */
(order) => {
  if (!EMAIL.test(order.email)) return null;
  const year = +order.start.slice(0, 4), month = +order.start.slice(5, 7), day = +order.start.slice(8);
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const whole = month === 2 && isLeap ? 29 : DAYS[month - 1];
  const price = order.plan === "team" && order.seats > 50 ? 8333 : MILLS[order.plan];
  let extras = 0;
  for (const extra of order.extras) extras += Math.round(extra.price * 1000) * extra.count;
  const total = price * order.seats * (whole - day + 1) + extras * whole;
  const net = roundEven(total * (1000 - (order.coupon ?? 0) * 10), 10000 * whole);
  const until = `${month === 12 ? year + 1 : year}-${two((month % 12) + 1)}-01`;
  return { gross: money(net + roundEven(net * 19, 100)), id: order.id, net: money(net), until };
};
