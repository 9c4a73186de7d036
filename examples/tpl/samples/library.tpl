print [id 1, const 2 unknown, ignore unknown, flip (-) 1 10]    --> [1, 2, null, 9]
print [force $(1 + 1), (strlen @ toString) 1000]                --> [2, 4]
print # ((+) `on` strlen) "ab" "c"                              --> 3
print [not true, true | unknown, false & unknown, null | 5]     --> [false, true, false, 5]
print [1 /= 2, is null, is 0]                                   --> [true, false, true]
print [1 .. 3, 2 .. 1, [1] ++ [2], [7, 8] ! 1]                  --> [[1, 2, 3], [], [1, 2], 8]
print (filter (λ n → n > 4) (map ((*) 2) (1 .. 4)))             --> [6, 8]
print [fold (-) 10 [1, 2], head [1, 2], tail [1, 2]]            --> [7, 1, [2]]
sum (1 .. 100)                                                  --> 5050
