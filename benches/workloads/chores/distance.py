def distance(a, b):
    above = list(range(len(b) + 1))
    for i in range(len(a)):
        row, letter = [i + 1], a[i]
        for j in range(len(b)):
            row.append(min(above[j] + (0 if b[j] == letter else 1), 1 + min(row[j], above[j + 1])))
        above = row
    return above[len(b)]
print(distance("the quick brown fox " * 100, "a quiet brown ox " * 100))
