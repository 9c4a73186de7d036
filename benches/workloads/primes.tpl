-- Counts primes by trial division, through the control structures of the library.
remainder a b := a - a / b * b
is_prime n := (
  divisor := 2
  while (divisor * divisor <= n & remainder n divisor /= 0) (divisor <- divisor + 1)
  divisor * divisor > n
)
count := 0
for n in (2 .. 6000) (is_prime n ==> (count <- count + 1))
count
