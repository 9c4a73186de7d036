print [12345678901234567890 * 10, "a\tb", 'it\'s', true, null]  --> [123456789012345678900, "a\tb", "it's", true, null]
a <+> b := a * 10 + b
plus a b := a + b
print [1 <+> 2, 1 `plus` 2, (*) 2 3]                            --> [12, 3, 6]
point := {
  x : 1; "the y" : [2,
    3]
}
print [point.x, getObj point "the y"]                           --> [1, [2, 3]]
print [(a := 1; a + 1), a, ()]                                  --> [2, 1, null]
print [(λ a b → a - b) 5 2, map (\ a b -> a - b) [9] ! 0 # 1]   --> [3, 8]
later := $(print "now"; a)
a <- 7
print later                                                     --> now; 7
split [first, second, [key, count]...] := [first, second, key, count]
print (split [1])                                               --> [1, null, [], []]
print (split [1, 2, ["a", 3], ["b"]])                           --> [1, 2, ["a", "b"], [3, null]]
mixed := $(1 + 2 * 3)
print [mixed, 10 - 3 - 2, 1 : 2 : [], precedenceOf (<+>)]       --> [7, 5, [1, 2], 6]
precedence (+) 9
mixed                                                           --> 9
