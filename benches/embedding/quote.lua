-- `quote` of ../workloads/orders/rules.lambda, in whole thousandths.
local MILLS = { starter = 4990, team = 12500, enterprise = 21990 }
local DAYS = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 }

local function round_even(top, bottom)
  local whole, twice = top // bottom, 2 * (top % bottom)
  return (twice > bottom or (twice == bottom and whole % 2 == 1)) and whole + 1 or whole
end

local function money(cents)
  return string.format("%d.%02d", cents // 100, cents % 100)
end

local function is_email(text)
  local domain = text:match("^[%w_.+-]+@([%w_-][%w_.-]*%.)%l%l+$")
  return domain and not domain:find("..", 1, true)
end

function quote(order)
  if not is_email(order.email) then return nil end
  local year, month, day = order.start:match("^(%d+)-(%d+)-(%d+)$")
  year, month, day = tonumber(year), tonumber(month), tonumber(day)
  local whole = DAYS[month]
  if month == 2 and year % 4 == 0 and (year % 100 ~= 0 or year % 400 == 0) then whole = 29 end
  local price = (order.plan == "team" and order.seats > 50) and 8333 or MILLS[order.plan]
  local extras = 0
  for _, extra in ipairs(order.extras) do extras = extras + math.floor(extra.price * 1000 + 0.5) * extra.count end
  local total = price * order.seats * (whole - day + 1) + extras * whole
  local net = round_even(total * (1000 - math.floor((order.coupon or 0) * 10)), 10000 * whole)
  return {
    gross = money(net + round_even(net * 19, 100)),
    id = order.id,
    net = money(net),
    ["until"] = string.format("%04d-%02d-01", year + month // 12, month % 12 + 1),
  }
end

function add(a, b) return a + b end
