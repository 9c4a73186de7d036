def primes(size):
    is_prime, found = [True] * size, 0
    for n in range(2, size):
        if is_prime[n]:
            found += 1
            for multiple in range(n * n, size, n): is_prime[multiple] = False
    return found
print(primes(10_000_000))
