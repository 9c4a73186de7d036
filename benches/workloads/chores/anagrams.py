import sys
families = {}
for word in sorted(set(sys.stdin.read().lower().split())):
    families.setdefault("".join(sorted(word)), []).append(word)
print(len(families), max(len(family) for family in families.values()))
